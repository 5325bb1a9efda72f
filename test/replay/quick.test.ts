import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parsePolicy } from '../../src/policy/spec.js';
import { runLoop } from '../../src/replay/loop.js';
import { quickLoopFor } from '../../src/replay/quick/choose.js';
import { Random } from '../../src/support/random.js';
import { build } from '../helpers/cases.js';

/** Long enough for the rings to wrap and to grow, with caches from none to room for everything. */
const longCases = (mostCaches) =>
  fc
    .record({
      seed: fc.nat(),
      caches: fc.integer({ min: 1, max: mostCaches }),
      length: fc.constantFrom(1, 50, 3000, 12_000),
      objects: fc.constantFrom(3, 300, 6000),
      scale: fc.constantFrom(1, 2 ** 32 + 1),
    })
    .map(({ seed, caches, length, objects, scale }) => {
      const random = new Random(seed);
      const each = (count, make) => Array.from({ length: count }, (_, i) => make(i));
      const requests = each(length, () => ({
        cache: random.below(caches),
        object: Math.floor(objects * random.next() ** 2),
      }));
      return {
        requests,
        sizes: each(objects, () => scale * (1 + Math.floor(40 * random.next() ** 2))),
        times: each(objects, () => 1 + random.below(10_000)),
        capacities: each(caches, () => scale * Math.floor(200_000 ** random.next() - 1)),
        warmups: each(caches, (c) =>
          random.below(requests.filter(({ cache }) => cache === c).length),
        ),
      };
    });

const ICP = ['icp', 'icp:refresh=server', 'icp:refresh=none', 'icp:proxy-only'];

test.each([
  ...['isolated', 'pooled', ...ICP].map((spec) => [spec, ['lru', 'fifo'], 8]),
  ...['isolated', 'icp'].map((spec) => [spec, ['sieve', 's3fifo'], 1]),
  ['pooled', ['sieve', 's3fifo'], 8],
])('a quick loop equals the general loop for %s under %j', (spec, rules, mostCaches) => {
  fc.assert(
    fc.property(longCases(mostCaches), fc.constantFrom(...rules), (example, rule) => {
      const { trace, layout } = build(example);
      const evict = example.capacities.map(() => rule);
      const { policy, parameters } = parsePolicy(spec, evict.length);
      const behaviour = {
        policy,
        parameters,
        evict,
        storage: 'bytes',
        maxObjectBytes: null,
        ttlMs: null,
        seed: 1,
      };
      const general = { ...behaviour, policy: { ...policy, routing: undefined } };
      expect(quickLoopFor(behaviour, trace.counts.requests)).toBeDefined();
      expect(quickLoopFor(general, trace.counts.requests)).toBeUndefined();

      const [fast, slow] = [behaviour, general].map((each) => {
        const { verdicts, caches } = runLoop(trace, layout, each, true);
        // Thirds of a byte are added up in another order.
        const rounded = caches.map((cache) => ({
          ...cache,
          duplicateBytes: cache.duplicateBytes.toPrecision(9),
        }));
        return JSON.stringify([verdicts.join(), rounded]);
      });
      expect(fast).toBe(slow);
    }),
    { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns / 2) },
  );
});
