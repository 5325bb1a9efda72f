import { expect, test } from 'vitest';
import { replay } from '../../../src/index.js';
import { traceOf } from '../../helpers/run.js';

async function hits(requests, options) {
  const trace = await traceOf(
    requests.map(([seconds, object, bytes]) => [seconds, 1, object, bytes]),
  );
  return (await replay(trace, { caches: 1, policy: 'isolated', ...options })).runs.map(
    (run) => run.requests.local,
  );
}
const twice = (bytes) => [
  [0, 'a', bytes],
  [1, 'a', bytes],
];

test('on disk, an object takes whole blocks of 90% of the size', async () => {
  // 8,192 bytes are 90% of 9,102.2.
  expect(await hits(twice(4097), { storage: 'squid-disk', size: '9102,9103' })).toEqual([0, 1]);
  expect(await hits(twice(4096), { storage: 'squid-disk', size: '9102' })).toEqual([1]);
});

test('memory takes no object over 512 KB unless --max-object allows it', async () => {
  const memory = { storage: 'squid-memory', size: '8MB' };
  expect(await hits(twice(524_288), memory)).toEqual([1]);
  expect(await hits(twice(524_289), memory)).toEqual([0]);
  expect(await hits(twice(524_289), { ...memory, maxObject: '1MB' })).toEqual([1]);
});

test('the disk takes no object over 4 MB', async () => {
  const disk = { storage: 'squid-disk', size: '1GB' };
  expect(await hits(twice(4_194_304), disk)).toEqual([1]);
  expect(await hits(twice(4_194_305), disk)).toEqual([0]);
});

test('a full memory makes room for only the first 64 KB that do not fit', async () => {
  // Ten objects of four pages leave one of 41 pages free.
  const filling = Array.from({ length: 10 }, (_, i) => [0, i, 16_384]);
  const then = (bytes) => [...filling, [5, 'a', bytes], [5, 'a', bytes]];
  const memory = { storage: 'squid-memory', size: 96 * 4136 };
  expect(await hits(then(65_536), memory)).toEqual([1]);
  expect(await hits(then(98_304), memory)).toEqual([0]);
});

test('memory makes room once a second', async () => {
  // Five pages hold two objects of two pages. c makes room, and d can only in another second.
  const requests = (seconds) =>
    [
      [0, 'a'],
      [1, 'b'],
      [2, 'c'],
      [seconds, 'd'],
      [9, 'd'],
    ].map((r) => [...r, 8192]);
  const memory = { storage: 'squid-memory', size: 60 * 4136 };
  expect(await hits(requests(2.9), memory)).toEqual([0]);
  expect(await hits(requests(3), memory)).toEqual([1]);
});

test('--max-object allows exactly that size', async () => {
  expect(await hits(twice(1024), { size: '1MB', maxObject: '1023,1KB' })).toEqual([0, 1]);
});

test('a hit does not extend the time to live', async () => {
  const requests = [0, 59, 60, 61].map((seconds) => [seconds, 'a', 1]);
  expect(await hits(requests, { size: 1, ttl: '1,1min,2min' })).toEqual([0, 2, 3]);
});

test('a run that stores nothing gets a warning', async () => {
  const trace = await traceOf([[0, 1, 'a', 100]]);
  const { warnings } = await replay(trace, {
    caches: 1,
    policy: 'isolated',
    size: 500,
    evict: 's3fifo',
  });
  expect(warnings.join()).toMatch(/Nothing was stored under isolated with s3fifo/);
});

test.each(['isolated', 'browser:size=0', 'selfish:adapt=switch'])(
  'without a proxy, squid storage under %s is trimmed only in the next second',
  async (policy) => {
    // The low mark is two blocks, and the third object passes it.
    const trace = (seconds) =>
      traceOf([...['a', 'b', 'c'].map((object) => [0, 1, object]), [seconds, 1, 'a']]);
    const misses = async (seconds) => {
      const options = { caches: 1, policy, storage: 'squid', size: 10_000 };
      return (await replay(await trace(seconds), options)).runs[0].requests.origin;
    };
    expect([await misses(0.9), await misses(1)]).toEqual([3, 4]);
  },
);
