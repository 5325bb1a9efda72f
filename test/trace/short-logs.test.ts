import { expect, test } from 'vitest';
import { runHere } from '../helpers/commands.js';
import { logFile, native, REQUESTS } from '../log/logs.js';

const replay = (...flags) =>
  runHere([
    'replay',
    logFile(REQUESTS.map(native)),
    '--no-db',
    '--caches',
    '1',
    '--policy',
    'isolated',
    ...flags,
  ]);

test('a log too short to fill a cache is replayed with a warning', async () => {
  const { status, stderr } = await replay('--size', '1GB');
  expect(stderr).toMatch(/warning: Cache 1 never filled/);
  expect(status).toBe(0);
});

test('a log too short for the warm-up is refused with its count and a value that works', async () => {
  const { status, stderr } = await replay('--warmup', '100');
  expect(stderr).toMatch(/nothing to measure: it has only 5/);
  expect(status).not.toBe(0);
  expect((await replay('--warmup', /--warmup (\d+%?)/.exec(stderr)[1])).status).toBe(0);
});
