// Installs and builds whatever is missing or stale, so that an npm script works in a fresh clone.
// It uses Node alone, since it runs before the dependencies exist.
import { spawnSync } from 'node:child_process';
import { chmodSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const BUILT = 'dist/.built';
const flags = process.argv.slice(2);
const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function run(command, args, options) {
  const { status } = spawnSync(command, args, { stdio: ['ignore', 2, 2], ...options });
  if (status !== 0) process.exit(status ?? 1);
}

function buildIsStale() {
  const sources = readdirSync('src', { recursive: true }).map((name) => join('src', name));
  return ['src', 'tsconfig.json', ...sources].some((path) => modified(path) > modified(BUILT));
}

const installed = modified('node_modules/.package-lock.json');
if (!flags.includes('--no-install') && installed < modified('package-lock.json')) {
  console.error('Installing dependencies. If SQLite has to compile, this takes about 2 minutes.');
  run('npm ci --include=dev --no-audit --no-fund', [], { shell: true });
}

if (flags.includes('--force') || buildIsStale()) {
  rmSync('dist', { recursive: true, force: true });
  run(process.execPath, [createRequire(import.meta.url).resolve('typescript/bin/tsc')]);
  chmodSync('dist/cli/main.js', 0o755);
  writeFileSync(BUILT, '');
}
