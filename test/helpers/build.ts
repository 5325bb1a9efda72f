import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

/** Vitest can be started without npm test, and must not then test a stale build. */
export function setup() {
  const script = fileURLToPath(new URL('../../scripts/setup.js', import.meta.url));
  execFileSync(process.execPath, [script, '--no-install'], { stdio: 'inherit' });
}
