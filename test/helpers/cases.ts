import fc from 'fast-check';
import { layOut } from '../../src/replay/layout.js';
import { Interner, viewOf } from '../../src/support/interner.js';
import { Random } from '../../src/support/random.js';

/**
 * Small groups of caches under pressure. Sizes and capacities are small integers, so exact fits and
 * objects larger than L or R are common. Some objects belong to one cache and some are requested
 * once, which the kernel treats apart.
 */
export const cases = fc
  .record({
    seed: fc.nat(),
    caches: fc.oneof(fc.integer({ min: 1, max: 4 }), fc.integer({ min: 1, max: 40 })),
    length: fc.integer({ min: 1, max: 600 }),
    objects: fc.integer({ min: 1, max: 120 }),
    largestObject: fc.constantFrom(1, 3, 12, 40),
    largestCache: fc.constantFrom(4, 20, 100),
    privateShare: fc.constantFrom(0, 0.4, 0.8),
    scale: fc.constantFrom(1, 1, 2 ** 32 + 1),
  })
  .map(({ seed, caches, length, objects, largestObject, largestCache, privateShare, scale }) => {
    const random = new Random(seed);
    const each = (count, make) => Array.from({ length: count }, (_, i) => make(i));
    const ids = new Map();
    const requests = each(length, (i) => {
      const cache = random.below(caches);
      let name = `${Math.floor(objects * random.next() ** 2)}`;
      if (random.next() < privateShare)
        name = random.next() < 0.5 ? `once${i}` : `${cache}:${name}`;
      if (!ids.has(name)) ids.set(name, ids.size);
      return { cache, object: ids.get(name) };
    });
    const units = each(caches, () => random.below(largestCache + 1));
    const anyLimit = (most) =>
      [0, most, random.below(most + 1), random.below(most + 1)][random.below(4)];
    const asked = each(caches, (c) => requests.filter(({ cache }) => cache === c).length);
    return {
      requests,
      sizes: each(ids.size, () => scale * (1 + Math.floor(largestObject * random.next() ** 2))),
      times: each(ids.size, () => 1 + random.below(random.next() < 0.5 ? 20 : 100_000)),
      capacities: units.map((most) => scale * most),
      limitSets: each(4, () => units.map((most) => scale * anyLimit(most))),
      warmups: asked.map((count) => (seed % 2 ? random.below(count) : 0)),
    };
  });

const RULES = ['lru', 'fifo', 'lfu', 'gdsf', 'lfuda', 'sieve', 's3fifo'];

/** The same with other eviction rules, limits on size and age, and times that may step back. */
export const variedCases = fc.tuple(cases, fc.nat()).map(([example, seed]) => {
  const random = new Random(seed);
  const anyRule = () => RULES[random.below(RULES.length)];
  const evict = random.next() < 0.5 ? [anyRule()] : example.capacities.map(anyRule);
  return {
    ...example,
    requests: example.requests.map((request, i) => ({ ...request, at: 3 * i + random.below(10) })),
    evict,
    ttl: random.next() < 0.5 ? 1 + random.below(300) : undefined,
    maxObject: random.next() < 0.3 ? example.sizes[0] : undefined,
  };
});

export const urlOf = (object) => `http://example.test/${object}`;

const urlsByCount = new Map();

function urlsOf(objects) {
  if (!urlsByCount.has(objects)) {
    const urls = new Interner();
    for (let object = 0; object < objects; object++) {
      const bytes = Buffer.from(urlOf(object));
      urls.intern(viewOf(bytes), 0, bytes.length);
    }
    urlsByCount.set(objects, urls.names());
  }
  return urlsByCount.get(objects);
}

/** A case as the trace and layout that the product replays. */
export function build(example) {
  const { requests, sizes, times, capacities, warmups, changes, interval, http } = example;
  const trace = {
    counts: {
      requests: requests.length,
      objects: sizes.length,
      clients: requests.reduce((most, { cache, client = cache }) => Math.max(most, client + 1), 0),
    },
    client: new Int32Array(requests.map(({ cache, client = cache }) => client)),
    input: {
      rules: { sample: example.sample ?? 1 },
      fields: example.fields ?? ['time', 'elapsed'],
    },
    timeMs: new Float64Array(requests.map(({ at = 0 }) => at)),
    object: new Int32Array(requests.map(({ object }) => object)),
    sizeBytes: new Float64Array(sizes),
    originTimeMs: new Uint32Array(times),
    url: new Int32Array(sizes.map((_, object) => object)),
    urls: urlsOf(sizes.length),
    http,
  };
  const layout = layOut(
    trace,
    new Uint16Array(requests.map(({ cache }) => cache)),
    new Float64Array(capacities),
    warmups.map((amount) => ({ amount, unit: 'requests' })),
    { changes, interval },
  );
  return { trace, layout };
}
