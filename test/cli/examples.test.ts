import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { fromRoot } from '../helpers/files.js';

test.each(
  readdirSync(fromRoot('examples')).filter(
    (name) => name.endsWith('.js') && !['common.js', 'boston.js'].includes(name),
  ),
)('a short run of %s prints a table of numbers', (name) => {
  const { stdout, stderr } = spawnSync(process.execPath, [fromRoot(`examples/${name}`), '0.003'], {
    encoding: 'utf8',
  });
  expect(stderr).toBe('');
  expect(stdout).toMatch(/\(synthetic\)\n\n\|.*\n\| --- .*\n\|.*\d\.\d/);
  expect(stdout).not.toMatch(/NaN|undefined|null/);
});
