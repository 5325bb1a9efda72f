// The README and the guides are run as a reader would run them, and must print what they show.
import { spawnSync } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync } from 'node:fs';
import { delimiter, dirname } from 'node:path';
import { expect, test } from 'vitest';
import { fromRoot, PROGRAM, scratchFile } from '../helpers/files.js';

const launcher = scratchFile(
  'bin/coopcache',
  `#!/bin/sh\nexec "${process.execPath}" "${PROGRAM}" "$@"\n`,
);
chmodSync(launcher, 0o755);
const env = { ...process.env, PATH: dirname(launcher) + delimiter + process.env.PATH };

/** A line of `...` stands for any lines. */
function patternOf(shown) {
  const lines = shown.map((line) =>
    line === '...' ? '(?:.*\\n)*' : `${line.replace(/[.*+?^${}()|[\]\\]/g, '\\$&')}\\n`,
  );
  return new RegExp(`^${lines.join('')}$`);
}

const guides = readdirSync(fromRoot('docs/guides')).map((name) => `docs/guides/${name}`);

test.each(['README.md', ...guides])('%s prints what it shows', { timeout: 400_000 }, (page) => {
  const text = readFileSync(fromRoot(page), 'utf8');
  const cwd = dirname(scratchFile(`${page}/page.md`, text));
  for (const [, source, name] of text.matchAll(/^```js\n(\/\/ (\S+)\n.*?)^```/gms))
    scratchFile(`${page}/${name}`, source);

  const steps = [...text.matchAll(/^```console\n(.*?)^```/gms)].flatMap(([, block]) =>
    block.split(/^\$ /m).slice(1),
  );
  expect(steps.length).toBeGreaterThan(1);
  for (const step of steps) {
    const [command, ...shown] = step.trimEnd().split('\n');
    const { status, stdout, stderr } = spawnSync('sh', ['-c', command], {
      cwd,
      env,
      encoding: 'utf8',
    });
    expect(status, `${command}\n${stderr}`).toBe(0);
    expect(stdout, command).toMatch(patternOf(shown));
  }
});

test('a figure that differs, or a line that is not shown, would be caught', () => {
  const pattern = patternOf(['hits 1.5%', '...', 'end']);
  expect('hits 1.5%\nmore\nend\n').toMatch(pattern);
  expect('hits 125%\nend\n').not.toMatch(pattern);
  expect('hits 1.5%\nend\nmore\n').not.toMatch(pattern);
});
