import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { EVICTION_NAMES } from '../../src/cache/eviction/registry.js';
import { isBuiltIn, policies } from '../../src/policy/registry.js';
import { parsePolicy, refusal } from '../../src/policy/spec.js';
import { startSite } from '../../src/replay/site.js';
import { build, variedCases } from '../helpers/cases.js';
import { total } from '../helpers/reference.js';
import { run } from '../helpers/run.js';

const SPECS = [
  ...policies()
    .filter(isBuiltIn)
    .map(({ name }) => name),
  'summary:bits=1:threshold=0.3',
  'digest:period=20ms',
  'carp:hash=draft',
  'home:hash=ring:points=3',
  'two-exit:by=hash',
  'tree:fanout=2:copy=0.5',
  'selfish:q=0.5:ps=0.5:l2:adapt=switch:period=5',
];
const few = { numRuns: Math.ceil(fc.readConfigureGlobal().numRuns / 16) };
const storages = fc.constantFrom('bytes', 'bytes', 'squid-disk', 'squid-memory');

/** Sizes of a few bytes become sizes of a few pages. */
function inPages(example, storage) {
  if (storage === 'bytes') return example;
  const spare = storage === 'squid-memory' ? 55 * 4136 : 0;
  const scale = example.sizes[0] > 2 ** 32 ? 3000 / 2 ** 32 : 3000;
  const sizes = example.sizes.map((bytes) => Math.ceil(bytes * scale));
  return {
    ...example,
    sizes,
    maxObject: undefined,
    capacities: example.capacities.map((bytes) => Math.ceil(bytes * scale) + spare),
  };
}

describe.each(SPECS)('%s', (spec) => {
  const accepts = (rule, storage, ttl = false) =>
    !refusal(parsePolicy(spec, 1), { evict: [rule], storage, ttl });

  test.each(EVICTION_NAMES.filter((rule) => accepts(rule, 'bytes')))(
    'with %s, no cache exceeds its size, outcomes add up, and a seed repeats',
    (rule) => {
      fc.assert(
        fc.property(
          variedCases,
          storages.filter((storage) => accepts(rule, storage)),
          (given, storage) => {
            const ttl = accepts(rule, storage, true) ? given.ttl : undefined;
            const example = inPages({ ...given, ttl, evict: [rule] }, storage);
            const { trace, layout } = build(example);
            const { site, shapes, route } = startSite(trace, layout, {
              ...parsePolicy(spec, example.capacities.length),
              evict: example.capacities.map(() => rule),
              storage,
              maxObjectBytes: example.maxObject ?? null,
              ttlMs: example.ttl ?? null,
              seed: 1,
              priceOf: () => ({ share: 0.2, ms: 0 }),
            });
            const overfull = example.requests.findIndex(({ cache, object }, i) => {
              route(cache, object, i);
              const held = shapes.map(() => 0);
              const chain = (copy) => (copy ? [copy, ...chain(site.group.nextCopy(copy))] : []);
              example.sizes.forEach((bytes, id) => {
                const copies = chain(site.group.firstCopy(id));
                for (const copy of copies)
                  held[site.group.cacheOf(copy)] +=
                    spec === 'shared' ? Math.floor(bytes / copies.length) : bytes;
              });
              return shapes.some(({ capacityBytes }, c) => held[c] > capacityBytes);
            });
            expect(overfull).toBe(-1);

            const { result, rows } = run(example, spec, { storage });
            expect(total(Object.values(result.requests))).toBe(
              example.requests.length - total(example.warmups),
            );
            for (const unit of ['requests', 'bytes', 'messages']) {
              for (const [key, amount] of Object.entries(result[unit])) {
                expect(total(result.caches.map((cache) => cache[unit][key]))).toBe(amount);
              }
            }
            const again = run(example, spec, { storage });
            expect(JSON.stringify([again.result, again.rows])).toBe(JSON.stringify([result, rows]));
          },
        ),
        few,
      );
    },
  );
});
