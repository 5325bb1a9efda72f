import fc from 'fast-check';
import { expect, test } from 'vitest';
import { danTowsley } from '../../src/model/lru-approximations.js';
import { optimalReplication } from '../../src/model/selfish/replication.js';
import { approximateThreshold, holdingsInGroup } from '../../src/model/selfish/formulas.js';
import { between, expectNear, solve, subsets, sum, zipfLaw } from './solve.js';

const GROUP = { objects: 100, zipf: 0.9, size: 50 };
const ones = (length) => new Float64Array(length).fill(1);

test('only a busy cache and a high delay together mistreat the others', async () => {
  const mistreated = async (rate, delay) =>
    (await solve('selfish', { ...GROUP, rate, delay })).caches.map((cache) => cache.mistreated);
  expect(await mistreated('1/1/1/100', 0.7)).toEqual([true, true, true, false]);
  expect(await mistreated('1/1/1/100', 0.5)).not.toContain(true);
  expect(await mistreated('1/1/1/1', 0.7)).not.toContain(true);
});

test('the holdings are a fixed point of (7), and the latency is (6)', async () => {
  const nodes = [
    [3, 1, 0.5],
    [4, 5, 0.9],
    [6, 40, 1.2],
  ].map(([C, lambda, a]) => ({
    C,
    lambda,
    p: Float64Array.from(zipfLaw(20, a)),
  }));
  const pi = holdingsInGroup(ones(20), nodes);
  const options = { objects: 20, size: '3/4/6', rate: '1/5/40', zipf: '0.5/0.9/1.2', delay: 0.3 };
  const { caches } = await solve('selfish', options);
  nodes.forEach(({ C, lambda, p }, j) => {
    const [a, b] = [(j + 1) % 3, (j + 2) % 3];
    const from = (k, third, i) =>
      (nodes[k].lambda * nodes[k].p[i] * (1 - pi[k][i]) * pi[j][i] ** 2) /
      (pi[j][i] + pi[third][i]);
    const demand = p.map((share, i) => lambda * share + from(a, b, i) + from(b, a, i));
    expectNear(
      [...pi[j]],
      [...danTowsley(ones(20), demand, C)].map((miss) => 1 - miss),
      1e-7,
    );
    const costs = p.map((share, i) => {
      const elsewhere = 1 - (1 - pi[a][i]) * (1 - pi[b][i]);
      return share * (1 - pi[j][i]) * (0.3 * elsewhere + 1 - elsewhere);
    });
    expectNear(caches[j].latency, sum(costs), 1e-7);
  });
  expect(() => holdingsInGroup(ones(20), nodes, 2)).toThrow(/did not converge/);
});

test('the threshold (1) and (3), and the loss (4) and (5)', async () => {
  const options = { objects: 5000, zipf: 0.9, size: '500/1500', rate: '1/1.01', lookup: 'flood' };
  const { imbalance } = await solve('selfish', options);
  const p = [0, ...zipfLaw(5000, 0.9)];
  expectNear(imbalance.threshold, (p[500] - p[501]) / p[1501], 1e-12);
  expectNear(imbalance.approximateThreshold / imbalance.threshold, 1, 0.005);
  let k = 0;
  while (p[500 - k] <= p[501 + k] + 1.01 * p[1501 + k]) k++;
  expect(imbalance.displaced).toBe(k);
  expectNear(imbalance.loss, sum(p.slice(501 - k, 501)) - sum(p.slice(501, 501 + k)), 1e-12);
  expectNear(imbalance.approximateLoss / imbalance.loss, 1, 0.005);
});

test('the threshold rises with the busy cache’s size, and falls with the quiet one’s', () => {
  const size = fc.integer({ min: 1, max: 1e5 });
  fc.assert(
    fc.property(
      fc.record({ a: between(0.1, 2), Cj: size, Cn: size, f: between(0.1, 1) }),
      (pair) => {
        const raised = (key) => approximateThreshold({ ...pair, [key]: pair[key] + 1 });
        expect(raised('Cn')).toBeGreaterThan(approximateThreshold(pair));
        expect(raised('Cj')).toBeLessThan(approximateThreshold(pair));
      },
    ),
  );
});

test('optimal replication equals the best of all placements', () => {
  const node = fc.record({
    C: fc.integer({ min: 1, max: 3 }),
    lambda: between(0.1, 10),
    p: fc.array(between(0.01, 1), { minLength: 4, maxLength: 4 }),
  });
  const classOf = [0, 1, 2, 2, 3];
  fc.assert(
    fc.property(fc.array(node, { minLength: 1, maxLength: 3 }), between(0, 1), (given, D) => {
      const nodes = given.map(({ p, ...rest }) => {
        const all = sum(p) + p[2];
        return { ...rest, p: Float64Array.from(p, (weight) => weight / all) };
      });
      const placements = nodes.reduce(
        (all, { C }) => all.flatMap((some) => subsets(5, C).map((held) => [...some, held])),
        [[]],
      );
      const cost = (placement) => {
        const anywhere = placement.flat();
        const price = (j, o) => (placement[j].includes(o) ? 0 : anywhere.includes(o) ? D : 1);
        return sum(
          nodes.map(({ lambda, p }, j) => lambda * sum(classOf.map((i, o) => p[i] * price(j, o)))),
        );
      };
      const shares = optimalReplication(Float64Array.of(1, 1, 2, 1), nodes, D);
      const found = sum(shares.map(({ peer, origin }, j) => nodes[j].lambda * (D * peer + origin)));
      expectNear(found, Math.min(...placements.map(cost)), 1e-9);
    }),
    { numRuns: 100 },
  );
});

test('replication mistreats a quiet cache more than caching does', async () => {
  const options = { ...GROUP, size: 30, rate: '1/100', delay: 0.5 };
  const { caches, replication } = await solve('selfish', options);
  expectNear(replication.greedy[0], sum(zipfLaw(100, 0.9).slice(30)), 1e-12);
  expect(replication.costRatio[0]).toBeGreaterThan(Math.max(1, caches[0].costRatio));
  expect(replication.optimalLatency).toBeLessThan(replication.greedyLatency);
});

test('rotating every ranking alike changes nothing', async () => {
  const options = { objects: 50_000, size: '20/30', rate: '1/5' };
  const [plain, rotated] = [
    await solve('selfish', options),
    await solve('selfish', { ...options, offset: 31_000 }),
  ];
  expectNear(rotated.latency, plain.latency, 1e-6);
});

test('by rank, a busy peer moves a quiet cache’s demand as in Figure 4', async () => {
  const group = { objects: 10, size: 4, zipf: 0.9, rate: '1/1/1/100', ranks: '1..10..1' };
  const [quiet, , , busy] = (await solve('selfish', group)).caches;
  const column = ({ byRank }, key) => byRank.map((row) => row[key]);
  expectNear(column(quiet, 'demandAlone'), zipfLaw(10, 0.9), 1e-12);
  expectNear(
    ['demand', 'hitAlone', 'hit'].map((key) => sum(column(quiet, key))),
    [1, 4, 4],
    1e-6,
  );
  expectNear(column(busy, 'hit'), column(busy, 'hitAlone'), 0.005);
  // The paper finds objects 2, 3 and 4 in more demand than object 1.
  const [first, ...rest] = column(quiet, 'demand');
  expect(Math.min(...rest.slice(0, 3))).toBeGreaterThan(first);
});
