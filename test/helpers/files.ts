import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';

export const fromRoot = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

export const fixture = (path) => fromRoot(`fixtures/${path}`);
export const PROGRAM = fromRoot('dist/cli/main.js');

/** A folder for one test file, removed when its tests end. */
export const scratch = mkdtempSync(join(tmpdir(), 'coopcache-test-'));
afterAll(() => rmSync(scratch, { recursive: true }));

export function scratchFile(name, content) {
  const path = join(scratch, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  return path;
}

/** Runs the built program in the scratch folder. */
export function coopcache(args, options = {}) {
  return spawnSync(process.execPath, [PROGRAM, ...args], {
    cwd: scratch,
    encoding: 'utf8',
    timeout: 100_000,
    maxBuffer: 2 ** 28,
    ...options,
  });
}
