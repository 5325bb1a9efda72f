import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { generateTrace, replay } from '../../src/index.js';
import { BloomFilter } from '../../src/policy/hash/bloom.js';
import { variedCases } from '../helpers/cases.js';
import { run, traceOf } from '../helpers/run.js';

const TWO = { caches: 2, assign: 'round-robin' };
const only = async (trace, options) => (await replay(trace, { ...TWO, ...options })).runs[0];

test.each([
  [5, 4],
  [8, 4],
  [16, 1],
])('a filter of %i bits an entry and %i hashes errs as often as Bloom says', (bits, hashes) => {
  const [entries, trials] = [20_000, 100_000];
  const filter = new BloomFilter(entries, bits, hashes);
  const objects = [...Array(entries + trials).keys()];
  objects.slice(0, entries).forEach((object) => filter.add(object));
  const listed = objects.filter((object) => filter.has(object));
  expect(listed.slice(0, entries)).toEqual(objects.slice(0, entries));
  expect((listed.length - entries) / trials).toBeCloseTo(
    (1 - Math.exp(-hashes / bits)) ** hashes,
    2,
  );
});

describe('summary', () => {
  test.each(['all', 'server', 'none'])(
    'with instant updates it equals icp under refresh=%s, exact or not',
    (refresh) => {
      fc.assert(
        fc.property(
          variedCases,
          fc.constantFrom(':exact', ':bits=1', ''),
          fc.constantFrom('', ':proxy-only'),
          (example, filter, more) => {
            const { rows, result } = run(
              example,
              `summary:threshold=0:refresh=${refresh}${filter}${more}`,
            );
            expect(rows).toEqual(run(example, `icp:refresh=${refresh}${more}`).rows);
            expect(result.falseMisses).toBe(0);
          },
        ),
      );
    },
  );

  test('a stale summary gives a false miss and a false hit', async () => {
    // Cache 1 holds two objects, and publishes only when both are new: after a, and after c.
    const trace = await traceOf([
      [0, 1, 'a'],
      [1, 1, 'b'],
      [2, 2, 'b'],
      [3, 1, 'c'],
      [4, 1, 'd'],
      [5, 2, 'x'],
      [6, 2, 'y'],
      [7, 2, 'b'],
      [8, 2, 'c'],
    ]);
    const result = await only(trace, { policy: 'summary:exact:threshold=1', size: 200 });
    expect(result).toMatchObject({
      falseMisses: 1,
      falseHits: 1,
      detours: 1,
      requests: { local: 0, peer: 1, origin: 8 },
      messages: { query: 4, fetch: 2 },
    });
  });

  test('fewer bits give more false hits, and a higher threshold fewer updates and more false misses', async () => {
    const trace = await generateTrace('zipf', { requests: 20_000, caches: 2 });
    const { runs } = await replay(trace, {
      ...TWO,
      size: 500,
      policy: 'summary,summary:bits=4,summary:threshold=0.2',
    });
    const [usual, coarse, late] = runs;
    expect(coarse.falseHits).toBeGreaterThan(10 * usual.falseHits);
    expect(late.messages.update).toBeLessThan(usual.messages.update / 10);
    expect(late.falseMisses).toBeGreaterThan(5 * usual.falseMisses);
  });
});

describe('digest', () => {
  test('peers know what was held at the last rebuild', async () => {
    const trace = await traceOf([
      [0, 1, 'a'],
      [1, 1, 'b'],
      [2, 1, 'c'],
      [9, 2, 'c'], // No digest yet: a false miss.
      [10, 2, 'a'], // A hit, which refreshes a.
      [11, 1, 'd'], // This evicts b.
      [12, 2, 'b'], // A false hit.
      [45, 2, 'd'], // Three periods later, a hit.
    ]);
    expect(await only(trace, { policy: 'digest:period=10s:bits=64', size: 300 })).toMatchObject({
      requests: { local: 0, peer: 2, origin: 6 },
      falseHits: 1,
      falseMisses: 1,
      detours: 1,
      messages: { query: 0, fetch: 6, update: 8 },
      messageBytes: { update: 8 * 128 + 8 * (3 + 1) + 3 * 8 * (3 + 3) },
    });
  });

  test('rebuilt before every request with ample bits, it equals icp:refresh=server', () => {
    fc.assert(
      fc.property(variedCases, (given) => {
        const example = {
          ...given,
          requests: given.requests.slice(0, 150).map((r, at) => ({ ...r, at })),
          warmups: given.warmups.map(() => 0),
        };
        expect(run(example, 'digest:period=1ms:bits=256:hashes=16').rows).toEqual(
          run(example, 'icp:refresh=server').rows,
        );
      }),
      { numRuns: 50 },
    );
  });

  test('a log shorter than the period gets a warning', async () => {
    const { warnings } = await replay(
      await traceOf([
        [0, 1, 'a'],
        [5, 2, 'a'],
      ]),
      { policy: 'digest' },
    );
    expect(warnings[0]).toMatch(/spans 5.0 s, less than digest's period/);
  });
});
