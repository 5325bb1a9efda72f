import fc from 'fast-check';
import { expect, test } from 'vitest';
import { replay } from '../../src/index.js';
import { cases } from '../helpers/cases.js';
import { run, traceOf } from '../helpers/run.js';

test.each(['directory', 'hash'])('by %s, dup=0 stores no object twice', (by) => {
  fc.assert(
    fc.property(cases, (example) => {
      expect(run(example, `two-exit:dup=0:by=${by}`).result.duplicateShare).toBe(0);
    }),
  );
});

test('dup=1 is icp:refresh=none where objects have one size', () => {
  fc.assert(
    fc.property(cases, (mixed) => {
      const example = { ...mixed, sizes: mixed.sizes.map(() => mixed.sizes[0]) };
      expect(run(example, 'two-exit:dup=1').rows).toEqual(run(example, 'icp:refresh=none').rows);
    }),
  );
});

test('with unequal sizes, dropping a duplicate can spare an older object that LRU evicts', () => {
  // Cache 1 holds objects 0, 1 and 2 in 10 bytes. Object 3 pushes out 0 and 1, and 1 is a duplicate.
  const example = {
    requests: [0, 1, 1, 2, 3, 0].map((object, i) => ({ cache: i === 2 ? 1 : 0, object })),
    sizes: [1, 5, 4, 3],
    times: [1, 1, 1, 1],
    capacities: [10, 10],
    warmups: [0, 0],
  };
  expect(run(example, 'two-exit:dup=1').rows.at(-1)).toEqual([6, 1, 'local', 1]);
  expect(run(example, 'icp:refresh=none').rows.at(-1)).toEqual([6, 1, 'origin', null]);
});

test('the directory sends each change to each peer', async () => {
  // a enters; b enters and a leaves; b is a hit and changes nothing.
  const trace = await traceOf([...'abb'].map((object, i) => [i, 1, object]));
  const { runs } = await replay(trace, {
    policy: 'two-exit',
    caches: 3,
    size: 100,
    assign: 'round-robin',
  });
  expect([runs[0].messages.update, runs[0].messageBytes.update]).toEqual([
    2 * 2,
    2 * (32 + 16 + 32 + 2 * 16),
  ]);
});

test('another rule than LRU is refused by name, and a default run is left out with a warning', async () => {
  const trace = await traceOf([[0, 1, 'a']]);
  await expect(replay(trace, { policy: 'two-exit', evict: 'lru/lru/fifo/lru' })).rejects.toThrow(
    'two-exit is defined on lru, and cannot use fifo.',
  );
  await expect(replay(trace, { policy: 'two-exit', storage: 'squid-memory' })).rejects.toThrow(
    /two-exit .* cannot use squid-memory/,
  );
  const { runs, warnings } = await replay(trace, { evict: 'fifo' });
  expect(runs.map(({ policy }) => policy)).toEqual(['isolated', 'icp', 'carp']);
  expect(warnings[0]).toMatch(/two-exit is defined on lru.*left out/);
});
