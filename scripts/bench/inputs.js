import { existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { coopcache } from './measure.js';

export const FULL_SIZE = 423_968;
export const folder = mkdtempSync(join(tmpdir(), 'coopcache-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true }));
process.on('SIGINT', () => process.exit(130));

export async function syntheticLog(requests = FULL_SIZE) {
  const path = join(folder, `${requests}.log`);
  if (!existsSync(path))
    await coopcache('generate', 'ircache', '--requests', `${requests}`, '-o', path);
  return path;
}

/** A path with `data/trace.` in it makes libCacheSim start with a small hash table, its best. */
export async function oracleGeneralTrace(requests = FULL_SIZE) {
  const path = join(folder, `${requests}`, 'data', 'trace.oracleGeneral');
  if (existsSync(path)) return path;
  mkdirSync(dirname(path), { recursive: true });
  await coopcache('ingest', await syntheticLog(requests), '-o', path);
  return path;
}
