import fc from 'fast-check';
import { expect, test } from 'vitest';
import { generateTrace, replay } from '../../src/index.js';
import { cases } from '../helpers/cases.js';
import { run, traceOf } from '../helpers/run.js';

/** Whether each of some requests hits in one cache under Belady's rule, by searching ahead. */
function slowBelady(objects, sizes, capacity) {
  let held = [];
  return objects.map((object, i) => {
    if (held.includes(object)) return true;
    if (sizes[object] > capacity) return false;
    const next = (each) => objects.indexOf(each, i) >>> 0;
    held.sort((a, b) => next(a) - next(b));
    while (held.reduce((bytes, each) => bytes + sizes[each], sizes[object]) > capacity) held.pop();
    held = [...held, object];
    return false;
  });
}

test.each([
  ['isolated', ({ cache }) => cache],
  ['icp', ({ cache }) => cache],
  ['pooled', () => 0],
])('under %s, belady looks at the requests that reach each cache', (policy, cacheOf) => {
  fc.assert(
    fc.property(cases, (given) => {
      const example = { ...given, evict: ['belady'], warmups: given.warmups.map(() => 0) };
      const { result } = run(example, policy);
      const hits = result.caches.flatMap(({ capacityBytes }, cache) => {
        const own = example.requests.filter((request) => cacheOf(request) === cache);
        const objects = own.map(({ object }) => object);
        return slowBelady(objects, example.sizes, capacityBytes).filter(Boolean);
      });
      expect(result.requests.local).toBe(hits.length);
    }),
    { numRuns: 40 },
  );
});

const zipf = await generateTrace('zipf', { requests: 5000, objects: 800, seed: 3 });
const missesOf = async (options) =>
  (await replay(zipf, { caches: 4, ...options })).runs.map(({ requests }) => requests.origin);

test.each([
  { policy: 'carp:weights=1/1/1/1', size: '30' },
  { policy: 'home:local=0.01', size: '30' },
  { policy: 'tree:size=30', size: '0' },
])(
  "where one cache stores for all, belady looks at everyone's requests: $policy",
  async (options) => {
    // The same requests reach each such cache, whichever cache the clients use.
    const [one, other] = await missesOf({
      ...options,
      evict: 'belady',
      assign: 'spread',
      seed: '1,2',
    });
    expect(one).toBe(other);
    expect(one).toBeLessThan(Math.min(...(await missesOf({ ...options, evict: 'lru,lfu,arc' }))));
  },
);

test.each(['two-exit', 'shared'])('%s refuses the further rules by name', async (policy) => {
  for (const evict of ['arc', 'wtinylfu', 'belady'])
    await expect(missesOf({ policy, evict })).rejects.toThrow(`cannot use ${evict}`);
  await expect(missesOf({ policy, admit: 'nth=2' })).rejects.toThrow('cannot use --admit');
});

test.each(['bytes', 'squid', 'squid-disk', 'squid-memory', 'nginx', 'varnish'])(
  'each cache counts its own requests for admission, in the storage %s',
  async (storage) => {
    const trace = await traceOf([1, 2, 1, 1, 1, 2].map((client, i) => [i, client, 'a', 2000]));
    const { runs } = await replay(trace, {
      caches: 2,
      assign: 'balanced',
      policy: 'isolated',
      size: '10MB',
      storage,
      admit: 'all,nth=1..3,size=2000,size=1999,chance=0,chance=1',
    });
    expect(runs.map(({ requests }) => requests.local)).toEqual([4, 4, 2, 1, 4, 0, 0, 4]);
    expect(runs[0]).not.toHaveProperty('admit');
    expect(runs[2].admit).toBe('nth=2');
  },
);

test('chance admits its share, by the seed', async () => {
  const trace = await traceOf(Array.from({ length: 4000 }, (_, i) => [i, 1, i >> 1]));
  const hits = async (seed) =>
    (await replay(trace, { caches: 1, policy: 'isolated', admit: 'chance=0.25', seed })).runs[0]
      .requests.local;
  // 2,000 draws have a standard deviation of 19.
  expect(Math.abs((await hits(1)) - 500)).toBeLessThan(60);
  expect(await hits(1)).toBe(await hits(1));
  expect(await hits(1)).not.toBe(await hits(2));
});

test.each([
  ['nth', /needs a value, as in nth=2/],
  ['nth=0', /--admit nth: .* whole number from 1/],
  ['chance=2', /not a share/],
  ['all=1', /takes no value/],
  ['nth:2', /as in --admit nth=2/],
  ['sise=1KB', /Did you mean size/],
])('--admit %s is refused', async (admit, message) => {
  await expect(missesOf({ admit })).rejects.toThrow(message);
});
