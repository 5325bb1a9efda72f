// A command that is stopped while it writes a file.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { readTrace } from '../../src/index.js';
import { fromRoot, PROGRAM, scratchFile } from '../helpers/files.js';
import { native, warningsOf } from '../log/logs.js';

function start(words) {
  const child = spawn(process.execPath, words);
  onTestFinished(() => child.kill('SIGKILL'));
  return child;
}

async function stop(child, signal) {
  child.kill(signal);
  expect(await once(child, 'exit')).toEqual([null, signal]);
}

async function stopGenerate(signal) {
  const folder = dirname(scratchFile(`${signal}/a.log`, native()));
  const child = start([PROGRAM, 'generate', 'zipf', '--requests', '2e9', '-o', `${folder}/b.log`]);
  await vi.waitUntil(() => readdirSync(folder).length === 2, { timeout: 30_000, interval: 10 });
  await stop(child, signal);
  return folder;
}

test.each(['SIGINT', 'SIGTERM', 'SIGHUP'])('%s leaves no temporary file', async (signal) => {
  expect(readdirSync(await stopGenerate(signal))).toEqual(['a.log']);
});

test('what SIGKILL leaves is not read from a folder or a glob', async () => {
  const folder = await stopGenerate('SIGKILL');
  for (const path of [folder, join(folder, '*'), join(folder, '{.c,a}*')]) {
    expect((await readTrace(path)).input.files).toHaveLength(1);
  }
});

test("release 0.1's temporary file is read only by its name", async () => {
  const folder = dirname(scratchFile('old/a.log', native()));
  const left = scratchFile('old/b.log.4242.tmp', native({ at: 9 }));
  for (const path of [folder, join(folder, '*')]) {
    const trace = await readTrace(path);
    expect(trace.counts.requests).toBe(1);
    expect(warningsOf(trace)).toMatch(/4242.tmp looks like the temporary file/);
  }
  expect((await readTrace(left)).counts.requests).toBe(1);
});

test('Ctrl-C stops a writer that never returns to the event loop, and the old file stays', async () => {
  const output = scratchFile('busy/out.csv', 'as it was');
  const program = scratchFile(
    'busy.mjs',
    `import { writeSync } from 'node:fs';
    import { write } from '${fromRoot('dist/cli/output.js')}';
    import { removeTemporariesOnSignals } from '${fromRoot('dist/support/temporary.js')}';
    removeTemporariesOnSignals();
    await write((function* () { yield 'a row'; writeSync(1, 'busy'); for (;;); })(), process.argv[2]);`,
  );
  const child = start([program, output]);
  await once(child.stdout, 'data');
  await stop(child, 'SIGINT');
  expect(readdirSync(dirname(output))).toEqual(['out.csv']);
  expect(readFileSync(output, 'utf8')).toBe('as it was');
});
