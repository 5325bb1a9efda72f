import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { runModel } from '../../src/index.js';
import { bestResponse, equilibria } from '../../src/model/duplication/game.js';
import {
  optimalUnderCorrelation,
  optimalUnderTraffic,
} from '../../src/model/duplication/variants.js';
import { thresholdDelay, zeroOptimalUpTo } from '../../src/model/duplication/formulas.js';
import { exactLatency, latency, optimalRegion, swapped } from '../../src/model/two-caches.js';
import { TABLE_3 } from './printed.js';
import { between, expectNear, solve, subsets } from './solve.js';

const EXAMPLE = { objects: 5000, size: '500/400', alpha: 0.9, delay: 0.5 };
const PAIR = { n: 5000, R1: 500, R2: 400, alpha: 0.9, D: 0.5 };
const w = (n, y, alpha) => (1 - y / n) ** (1 / (1 - alpha));
const upTo = (last) => Array.from({ length: last + 1 }, (_, i) => i);

/** The paper's results assume caches that are small beside the catalogue. */
const pairs = fc.record({
  n: fc.integer({ min: 5000, max: 20_000 }),
  R1: fc.integer({ min: 50, max: 500 }),
  R2: fc.integer({ min: 50, max: 500 }),
  alpha: between(0.3, 0.95),
  D: between(0.01, 0.97),
});

/** (13) as it is printed. */
function printed13({ n, R1, R2, alpha, D }, L1, L2) {
  const tagged = (R1 - (L1 * L2) / (n + L1 - R1)) / (n - L2);
  const skipped = ((R1 * (n + L1 - R1) - L1 * L2) / (n + L1 - L2 - R1)) * ((R2 - L2) / (n - R1));
  return tagged * D * w(n, L2, alpha) + (1 - tagged) * w(n, R2 + skipped, alpha);
}

describe('the printed figures', () => {
  test('the worked example', async () => {
    const result = await solve('duplication', EXAMPLE);
    expectNear(result.optimal, 71.19, 0.005);
    expectNear(result.equilibrium, [197.26, 91.06], 0.005);
    expect(result.equilibria).toHaveLength(1);
    expect(result.region).toEqual([500, 71]);
    expectNear([result.exact[1], result.approximate[1]], [0.404335, 0.404306], 5e-7);
  });

  test('all of Table 3, but for two entries that are not the minimum', async () => {
    const recomputed = { 51.12: 50.77, 33.39: 33.34 };
    const results = await runModel('duplication', {
      ...EXAMPLE,
      alpha: '0.85,0.9,0.95',
      delay: '0..1..0.1',
    });
    expect(results).toHaveLength(33);
    for (const { alpha, delay, social } of results) {
      const column = 1 + 2 * [0.85, 0.9, 0.95].indexOf(alpha);
      const printed = TABLE_3.find(([D]) => D === delay).slice(column, column + 2);
      expectNear(
        social,
        printed.map((L) => recomputed[L] ?? L),
        0.01,
      );
      if (!printed.some((L) => L in recomputed)) continue;
      const pair = { ...PAIR, alpha, D: delay };
      const cost = ([L1, L2]) => printed13(pair, L1, L2) + printed13(swapped(pair), L2, L1);
      expect(cost(social)).toBeLessThan(cost(printed));
    }
  });

  test('the mean overlap of 4.1.2', async () => {
    const { correlated } = await solve('duplication', {
      ...EXAMPLE,
      region: '500/200',
      overlap: 40,
    });
    expectNear(correlated.meanOverlap, 40.658834, 5e-7);
    const [n, R1, R2, L2, phi] = [5000, 500, 400, 200, 40.658834];
    const depth = (n * R2 - L2 * (R1 + R2 - phi)) / (n * (n - L2 - R1 + phi));
    const printed =
      0.5 * ((R1 - phi) / n) * (1 - L2 / n) ** 9 + (1 - (R1 - phi) / (n - L2)) * (1 - depth) ** 10;
    expectNear(correlated.latencyAtRegion, printed, 1e-9);
  });
});

describe('against the slow way', () => {
  test('(13) is the printed formula', () => {
    fc.assert(
      fc.property(pairs, between(0, 1), between(0, 1), (pair, x, y) => {
        const [L1, L2] = [x * pair.R1, y * pair.R2];
        expectNear(latency(pair, L1, L2), printed13(pair, L1, L2), 1e-12);
      }),
    );
  });

  test('(12) is the mean over every placement of the peer’s objects', () => {
    const [n, R1, R2, alpha, D] = [9, 4, 3, 0.6, 0.3];
    for (const L1 of upTo(R1)) {
      for (const L2 of upTo(R2)) {
        let [ways, cost] = [0, 0];
        for (const tagged of subsets(n, R1)) {
          // The peer's exclusive objects lie outside this cache's duplication region.
          const weight = subsets(tagged.filter((k) => k >= L2).length, R1 - L1).length;
          let room = R2 - L2;
          for (let k = L2; k < n; k++) {
            const price = tagged.includes(k) ? D : room-- > 0 ? 0 : 1;
            cost += weight * price * (w(n, k, alpha) - w(n, k + 1, alpha));
          }
          ways += weight;
        }
        expectNear(exactLatency({ n, R1, R2, alpha, D }, L1, L2), cost / ways, 1e-12);
      }
    }
  });

  test('(10) is the best response to plain LRU', () => {
    fc.assert(
      fc.property(pairs, (pair) =>
        expectNear(optimalRegion(pair), bestResponse(pair, pair.R1), 0.05),
      ),
    );
  });

  test('no cache gains by leaving an equilibrium', () => {
    fc.assert(
      fc.property(pairs, (pair) => {
        const [[L1, L2]] = equilibria(pair);
        for (const [view, other, own] of [
          [pair, L1, L2],
          [swapped(pair), L2, L1],
        ]) {
          const least = Math.min(...upTo(view.R2).map((L) => printed13(view, other, L)));
          expect(printed13(view, other, own)).toBeLessThanOrEqual(least + 1e-12);
        }
      }),
      { numRuns: 30 },
    );
  });

  test('with little locality, equal caches have a symmetric equilibrium and two mirrored ones', () => {
    const pair = { n: 5000, R1: 500, R2: 500, alpha: 0.2, D: 0.95 };
    const [first, middle, last, ...more] = equilibria(pair);
    expect(more).toEqual([]);
    expect(first[0]).toBeGreaterThan(middle[0] + 1);
    expectNear(first, last.toReversed(), 0.05);
    expectNear(middle[0], middle[1], 0.05);
  });

  test('the social optimum with unequal rates beats a grid, and favours the busy cache', async () => {
    const { social, latency: costs } = await solve('duplication', { ...EXAMPLE, rate: '1/10' });
    const cost = (L1, L2) => (printed13(swapped(PAIR), L2, L1) + 10 * printed13(PAIR, L1, L2)) / 11;
    const grid = upTo(100).flatMap((i) => upTo(80).map((j) => cost(5 * i, 5 * j)));
    expectNear(costs.social, cost(...social), 1e-12);
    expect(costs.social).toBeLessThanOrEqual(Math.min(...grid));
    expect(social[0]).toBeLessThan(190);
    expect(social[1]).toBeGreaterThan(80.43);
  });

  test('the queue of 4.1.1 keeps cache 2 where it is stable', async () => {
    const { traffic } = await solve('duplication', { ...EXAMPLE, service: 0.03, beta: 1 });
    const load = (L) => 0.1 * 500 * w(5000, L, 0.9) * 0.03;
    const cost = (L) => printed13({ ...PAIR, D: 0.5 + 0.03 / (1 - load(L)) }, 500, L);
    const stable = upTo(400).filter((L) => load(L) < 1);
    expect(Math.ceil(traffic.stableAbove)).toBe(stable[0]);
    expectNear(traffic.optimal, stable.sort((a, b) => cost(a) - cost(b))[0], 1);
    expectNear(traffic.latency, cost(traffic.optimal), 1e-12);
  });

  test('without an overlap, correlated demand is independent demand', () => {
    expect(optimalUnderCorrelation(PAIR, 0).optimal).toBe(71);
  });
});

describe('the propositions', () => {
  const raised = (pair, key) => ({ ...pair, [key]: pair[key] + (key.startsWith('R') ? 25 : 0.03) });

  test('1: zero duplication wins exactly below the threshold', () => {
    fc.assert(
      fc.property(pairs, (pair) => {
        const [zero, full] = [0, pair.R2].map((L2) => printed13(pair, pair.R1, L2));
        expect(zero < full).toBe(pair.D < thresholdDelay(pair));
      }),
    );
  });

  test.each(['D', 'alpha', 'R1', 'R2'])('Corollary 1: the best region grows with %s', (key) => {
    fc.assert(
      fc.property(pairs, (pair) => {
        expect(optimalRegion(raised(pair, key))).toBeGreaterThanOrEqual(optimalRegion(pair) - 1e-9);
      }),
    );
  });

  test('Corollary 2: the two extremes', () => {
    fc.assert(
      fc.property(pairs, (pair) => {
        expect(optimalRegion(pair) === 0).toBe(pair.D <= zeroOptimalUpTo(pair));
        expectNear(optimalRegion({ ...pair, D: 1 }), pair.R2, 1e-9);
      }),
    );
  });

  test('3 and 4: a best response falls with the other region, and rises with the delay', () => {
    fc.assert(
      fc.property(pairs, between(0, 0.9), (pair, part) => {
        const L1 = part * pair.R1;
        const best = bestResponse(pair, L1);
        expect(bestResponse(pair, L1 + 0.1 * pair.R1)).toBeLessThanOrEqual(best + 0.05);
        expect(bestResponse(raised(pair, 'D'), L1)).toBeGreaterThanOrEqual(best - 0.05);
      }),
    );
  });

  test('5: with a queue, the best region grows with the delay, the sizes and the service time', () => {
    fc.assert(
      fc.property(pairs, between(0, 0.02), (pair, tau) => {
        const best = (view, time = tau) =>
          optimalUnderTraffic(view, { tau: time, beta: 20 }).optimal;
        const others = ['D', 'R1', 'R2'].map((key) => best(raised(pair, key)));
        expect(Math.min(...others, best(pair, tau + 0.01))).toBeGreaterThanOrEqual(
          best(pair) - 0.05,
        );
        expect(best(raised(pair, 'alpha'), 1e-4)).toBeGreaterThanOrEqual(best(pair, 1e-4) - 0.05);
      }),
    );
  });
});

test('each cache’s latency at the equilibrium is that at the printed regions', async () => {
  const { equilibriumLatency, approximate } = await solve('duplication', {
    delay: 0.5,
    region: '197/92',
  });
  expectNear(equilibriumLatency, approximate, 1e-4);
});
