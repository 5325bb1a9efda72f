import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runModel } from '../../src/index.js';
import { randomMiss } from '../../src/model/random/formulas.js';
import { between, expectNear, solve, subsets, sum, zipfLaw } from './solve.js';

/** (4), from the product (5). Only ratios G(c) ÷ G(c − 1) are kept, since G underflows. */
function missByRecursion(law, size) {
  const ratios = new Float64Array(size + 2);
  for (const q of law) {
    for (let c = size + 1; c > 1; c--)
      ratios[c] = ((ratios[c] + q) * ratios[c - 1]) / (ratios[c - 1] + q);
    ratios[1] += q;
  }
  return (size + 1) * ratios[size + 1];
}

test('the paper’s example', async () => {
  const result = await solve('random', { objects: 20_000, zipf: 1.7, size: 25 });
  expectNear(result.miss, 0.14713, 5e-6);
  expectNear([result.asymptote, result.lruAsymptote], [0.1552, 0.1108], 5e-5);
  expectNear((await solve('lru', { objects: 20_000, zipf: 1.7, size: 25 })).miss, 0.108, 5e-4);
});

test.each([
  [2, (C) => 3 / (2 * C + 3)],
  [4, (C) => 45 / ((4 * C + 5) * (4 * C + 3) * (2 * C + 3))],
  [6, (C) => (60_480 * (C + 1)) / [4, 5, 6, 7, 8, 9].reduce((all, j) => all * (6 * C + j), 1)],
])('Corollary 3.5 holds for the exponent %i', async (zipf, printed) => {
  for (const result of await runModel('random', { objects: 1e9, zipf, size: '1,25,400' })) {
    const expected = printed(result.size[0]);
    expectNear(result.closedForm / expected, 1, 1e-12);
    expectNear(result.miss / expected, 1, 1e-6);
  }
});

test('Corollary 3.4 holds', async () => {
  for (const result of await runModel('random', {
    objects: 3000,
    geometric: '0.3,0.98',
    size: '1,9,200',
  })) {
    const [kappa, C] = [result.geometric, result.size[0]];
    const expected = ((1 - kappa) / (1 - kappa ** (C + 1))) * (C + 1) * kappa ** C;
    expectNear([result.miss / expected, result.closedForm / expected], [1, 1], 1e-9);
  }
});

test('each object’s miss ratio is the sum (2) over the states without it', () => {
  const laws = fc.array(between(0.001, 1), { minLength: 2, maxLength: 8 });
  fc.assert(
    fc.property(laws, fc.nat(), (law, seed) => {
      const size = 1 + (seed % law.length);
      const states = subsets(law.length, size);
      const G = (some) => sum(some.map((state) => state.reduce((all, j) => all * law[j], 1)));
      const expected = law.map((_, r) => G(states.filter((s) => !s.includes(r))) / G(states));
      const count = new Float64Array(law.length).fill(1);
      expectNear([...randomMiss(count, Float64Array.from(law), size)], expected, 1e-11);
    }),
  );
});

test.each([
  [1_000_000, 0.8, 10],
  [5000, 0.6, 2500],
  [300, 1.2, 299],
])('%i objects at the exponent %f in %i places', async (objects, zipf, size) => {
  const { miss } = await solve('random', { objects, zipf, size });
  expectNear(miss / missByRecursion(zipfLaw(objects, zipf), size), 1, 1e-8);
});

test('misses rise with the rank, fall with the size, and are fewer under LRU', async () => {
  await fc.assert(
    fc.asyncProperty(between(0.2, 3), fc.integer({ min: 5, max: 150 }), async (zipf, size) => {
      const options = { objects: 200, zipf, ranks: '1..191..10' };
      const [small, large] = await runModel('random', { ...options, size: [size, size + 1] });
      expect(large.miss).toBeLessThan(small.miss);
      expect(small.missByRank).toEqual(small.missByRank.toSorted((a, b) => a - b));
      expect((await solve('lru', { ...options, size })).miss).toBeLessThan(small.miss);
    }),
    { numRuns: 40 },
  );
});

test.each([
  ['random', '400/80000'],
  ['lru', '2000'],
  ['random/lru', '400/80000'],
  ['lru/random', '400/80000'],
])('%s caches of %s approach their asymptotes', async (evict, size) => {
  const { levels } = await solve('random', {
    objects: 1e9,
    zipf: 2,
    size,
    evict,
    ranks: '2000,60000',
  });
  const [bottom, top] = [levels[0], levels.at(-1)];
  expectNear(bottom.asymptote / bottom.miss, 1, 0.01);
  expectNear(top.asymptote / top.miss, 1, 0.01);
  expectNear(top.asymptoteByRank, top.missByRank, 0.02);
});

test('(30) stays too high for two equal caches, however large', async () => {
  // At the exponent 2, (14) for the upper cache reads x ÷ √(x + C²) = C. That makes x the golden
  // ratio times C², where the paper takes C², and the miss ratio goes as 1 ÷ √(x + C²).
  const { asymptote, miss } = await solve('random', { objects: 1e8, zipf: 2, size: '3000/3000' });
  expectNear(asymptote / miss, (1 + Math.sqrt(5)) / 2 / Math.SQRT2, 0.002);
});

test('(30) sums the powers of every level’s size', async () => {
  // 3² + 4² = 5², and at the exponent 2 the prefactor Aρ is 3/2.
  expectNear((await solve('random', { zipf: 2, size: '30/40' })).asymptote, 1.5 / 50, 1e-12);
});

test('there is no asymptote for an exponent of 1 or less', async () => {
  expect(await solve('random', { zipf: 1 })).toMatchObject({ asymptote: null, lruAsymptote: null });
});
