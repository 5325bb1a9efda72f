import { expect, test } from 'vitest';
import { openStore, replay } from '../../src/index.js';
import { outputOf } from '../helpers/commands.js';
import { logOf, traceOf } from '../helpers/run.js';

// Client 1 uses cache 1 and client 2 cache 2. There is room for everything.
const REQUESTS = [
  [1, 'rare', 30],
  [1, 'top', 10],
  [2, 'top', 10],
  [2, 'mid', 20],
  [2, 'top', 10],
  [2, 'mid', 20],
].map((request, i) => [i, ...request]);
const OPTIONS = { caches: 2, assign: 'round-robin', size: '1KB', policy: 'icp' };
const trace = await traceOf(REQUESTS);

test('the most requested objects get their own outcomes, which are stored without a URL', async () => {
  const result = await replay(trace, { ...OPTIONS, byObject: 2, threads: 2 });
  expect(result.runs[0].objects).toEqual([
    { rank: 1, sizeBytes: 10, requests: { local: 1, peer: 1, origin: 1 } },
    { rank: 2, sizeBytes: 20, requests: { local: 1, peer: 0, origin: 1 } },
  ]);
  const store = openStore(':memory:');
  store.save(trace, result);
  expect(store.query('SELECT rank, requests, hit_ratio FROM object_results').rows).toEqual([
    [1, 3, 2 / 3],
    [2, 2, 0.5],
  ]);
});

test('all objects together have the measured requests of the run', async () => {
  const {
    runs: [{ objects, requests }],
  } = await replay(trace, { ...OPTIONS, byObject: 100, warmup: 1 });
  expect(objects).toHaveLength(3);
  for (const outcome of ['local', 'peer', 'origin']) {
    expect(objects.reduce((total, object) => total + object.requests[outcome], 0)).toBe(
      requests[outcome],
    );
  }
});

test('the terminal shows hit ratios by rank', async () => {
  const flags = Object.entries(OPTIONS).flatMap(([name, value]) => [`--${name}`, String(value)]);
  expect(
    await outputOf('replay', logOf(REQUESTS), ...flags, '--by-object', '3', '--no-db'),
  ).toMatch(/by popularity rank.*\n.*\nicp +66.7% +50.0% +0.0%\n/);
});
