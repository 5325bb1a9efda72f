import { describe, expect, it } from 'vitest';
import { EDGES, Intervals } from '../../../src/proxy/learn/lifetimes.js';
import { sum } from '../../../src/support/collections.js';
import { Random } from '../../../src/support/random.js';
import { NEVER_STALE } from '../../../src/trace/http.js';
import { learn, row } from './logs.js';

describe("Turnbull's estimator", () => {
  const shareBelow = (share, seconds) => sum(share.subarray(0, EDGES.indexOf(seconds)));

  it('gives the likeliest shares of a case that can be solved by hand', () => {
    // The likelihood is p × (1 − p)³ × 1⁴, which is greatest at p = ¼.
    const intervals = new Intervals();
    intervals.add(1, 1);
    for (let i = 0; i < 3; i++) intervals.add(2, 2);
    for (let i = 0; i < 4; i++) intervals.add(1, 2);
    const { share } = intervals.fit();
    expect(share[1]).toBeCloseTo(0.25, 6);
    expect(share[2]).toBeCloseTo(0.75, 6);
  });

  it('recovers an exponential distribution from two looks at each object', () => {
    const random = new Random(1);
    const intervals = new Intervals();
    for (let i = 0; i < 20_000; i++) {
      const lifetime = Math.floor(-100 * Math.log(1 - random.next()));
      const ages = [0, 1].map(() => Math.floor(1024 ** random.next()));
      intervals.add(
        Math.max(0, ...ages.filter((age) => age < lifetime).map((age) => age + 1)),
        Math.min(NEVER_STALE, ...ages.filter((age) => age >= lifetime)),
      );
    }
    const { share } = intervals.fit();
    for (const seconds of [8, 32, 64, 128, 256]) {
      expect(Math.abs(shareBelow(share, seconds) - (1 - Math.exp(-seconds / 100)))).toBeLessThan(
        0.025,
      );
    }
  });
});

describe('traffic whose facts are known', () => {
  const LIFETIMES = [0, 30, 300, NEVER_STALE];
  const random = new Random(2);
  const objects = Array.from({ length: 6000 }, () => ({
    storable: random.next() > 0.3,
    lifetimeS: LIFETIMES[random.below(LIFETIMES.length)],
  }));
  const requests = Array.from({ length: 40_000 }, (_, i) => ({
    at: i / 10,
    url: Math.floor(objects.length * random.next() ** 3),
  }));

  /** The log of an LRU cache with room for so many objects. */
  function serve(capacity, factsOf) {
    const expiry = new Map();
    return requests.map(({ at, url }, i) => {
      const { storable, lifetimeS } = factsOf(url, i);
      const [now, expires] = [Math.floor(at), expiry.get(url)];
      const result = expires === undefined ? 'miss' : now < expires ? 'hit' : 'unmodified';
      expiry.delete(url);
      if (storable) expiry.set(url, result === 'hit' ? expires : now + lifetimeS);
      if (expiry.size > capacity) expiry.delete(expiry.keys().next().value);
      return row(at, url, result);
    });
  }
  const shareOf = (rows, result) => rows.filter((r) => r.result === result).length / rows.length;
  const log = serve(500, (url) => objects[url]);
  const predict = (capacity, lean) => {
    const { trace, storable, lifetimeS } = learn(log, { lean });
    return serve(capacity, (_, i) => ({
      storable: storable[trace.object[i]],
      lifetimeS: lifetimeS[trace.object[i]],
    }));
  };

  it('shows its share of uncacheable objects and requests', () => {
    const { uncacheable } = learn(log).findings;
    const real = requests.filter(({ url }) => !objects[url].storable).length / requests.length;
    expect(Math.abs(uncacheable.objects - 0.3)).toBeLessThan(0.03);
    expect(Math.abs(uncacheable.requests - real)).toBeLessThan(0.02);
  });

  it.each([500, 2000])('predicts a cache of %i objects within 2 points', (capacity) => {
    const [real, predicted] = [serve(capacity, (url) => objects[url]), predict(capacity, 0)];
    for (const result of ['hit', 'unmodified', 'miss']) {
      expect(Math.abs(shareOf(predicted, result) - shareOf(real, result))).toBeLessThan(0.02);
    }
  });

  it("has a larger cache's hits between the two leans", () => {
    const real = shareOf(
      serve(2000, (url) => objects[url]),
      'hit',
    );
    expect(shareOf(predict(2000, -1), 'hit')).toBeLessThan(real);
    expect(shareOf(predict(2000, 1), 'hit')).toBeGreaterThan(real);
  });
});
