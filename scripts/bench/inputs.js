import { existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { coopcache } from './measure.js';

export const FULL_SIZE = 423_968;
export const folder = mkdtempSync(join(tmpdir(), 'coopcache-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true }));
process.on('SIGINT', () => process.exit(130));

export function syntheticLog(requests = FULL_SIZE) {
  const path = join(folder, `${requests}.log`);
  if (!existsSync(path)) coopcache('generate', 'ircache', '--requests', `${requests}`, '-o', path);
  return path;
}

export function traceFile() {
  const path = join(folder, 'full-size.trace');
  if (!existsSync(path)) coopcache('ingest', syntheticLog(), '-o', path);
  return path;
}

/** A path with `data/trace.` in it makes libCacheSim start with a small hash table, its best. */
export function oracleGeneralTrace() {
  const path = join(folder, 'data', 'trace.oracleGeneral');
  if (existsSync(path)) return path;
  mkdirSync(join(folder, 'data'));
  coopcache('ingest', syntheticLog(), '-o', path);
  return path;
}
