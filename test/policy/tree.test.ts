import { expect, test } from 'vitest';
import { generateTrace, replay } from '../../src/index.js';
import { traceOf } from '../helpers/run.js';

test.each([
  ['tree', 8, [8, 1]],
  ['tree:fanout=2', 8, [8, 4, 2, 1]],
  ['tree:fanout=2', 5, [5, 3, 2, 1]],
  ['tree:fanout=1', 1, [1, 1]],
  ['tree:fanout=1/1/1', 1, [1, 1, 1, 1]],
  ['tree:fanout=2/1', 4, [4, 2, 2]],
])('%s over %i leaves has levels of %j caches', async (policy, caches, widths) => {
  const { runs } = await replay(await traceOf([[0, 1, 'a']]), { policy, caches });
  expect(runs[0].levels.map((level) => level.caches)).toEqual(widths);
});

test('each level has its own size, rule and delay', async () => {
  // A line of 1, 2 and 3 objects: misses for a, b and c, then hits at levels 1, 2 and 3.
  const trace = await traceOf([...'abccba'].map((object, i) => [i, 1, object]));
  const line = {
    caches: 1,
    size: 100,
    policy: 'tree:fanout=1/1:size=200/300:evict=fifo/lfu:delay=0.25/40ms',
  };
  const [free] = (await replay(trace, line)).runs;
  expect(free.levels.map(({ hits }) => hits)).toEqual([1, 1, 1]);
  expect(free.parents).toMatchObject([
    { level: 2, capacityBytes: 200, evict: 'fifo', load: { requests: 5 } },
    { level: 3, capacityBytes: 300, evict: 'lfu', load: { requests: 4 } },
  ]);
  expect(free.latency).toBe((300 + 25 + 40) / 600);
  const [charged] = (await replay(trace, { ...line, chargeDetours: true })).runs;
  expect(charged.latency).toBe((3 * (100 + 25 + 40) + 25 + (25 + 40)) / 600);
});

test('copy=P keeps that share of the copies', async () => {
  const trace = await traceOf(Array.from({ length: 4000 }, (_, i) => [i, 1, i]));
  const { runs } = await replay(trace, { caches: 1, size: '100%', policy: 'tree:copy=0.3' });
  for (const { storedBytes } of [...runs[0].caches, ...runs[0].parents]) {
    expect(storedBytes / 400_000).toBeCloseTo(0.3, 1);
  }
});

test('a list of the wrong length is refused', async () => {
  await expect(
    replay(await traceOf([[0, 1, 'a']]), { policy: 'tree:fanout=2:size=1/2/3' }),
  ).rejects.toThrow('tree has 2 levels above its leaves, and 3 values for size');
});

test('one cache on Zipf requests misses as Gallo et al. say: 0.14713 at random, and 0.108 with LRU', async () => {
  const trace = await generateTrace('zipf', {
    caches: 1,
    objects: 20_000,
    skew: 1.7,
    requests: 300_000,
  });
  const { runs } = await replay(trace, {
    caches: 1,
    size: 25,
    policy: 'tree',
    evict: 'random,lru',
  });
  const misses = runs.map(({ levels }) => 1 - levels[0].hits / 300_000);
  // The standard error is about 0.0008.
  expect(Math.abs(misses[0] - 0.14713)).toBeLessThan(0.003);
  expect(Math.abs(misses[1] - 0.108)).toBeLessThan(0.003);
});
