import { expect, test } from 'vitest';
import { danTowsley } from '../../src/model/lru-approximations.js';
import { harmonic } from '../../src/model/numeric.js';
import { expectNear, solve, sum, zipfLaw } from './solve.js';

test('Che’s time fills the cache, object by object, at a million objects', async () => {
  const { miss, evictionTime } = await solve('lru', { objects: 1e6, zipf: 0.8, size: 1e5 });
  const law = zipfLaw(1e6, 0.8);
  const absent = law.map((p) => Math.exp(-p * evictionTime));
  expectNear(1e6 - sum(absent), 1e5, 0.001);
  expectNear(miss, sum(law.map((p, i) => p * absent[i])), 1e-8);
});

test('by bytes, an object larger than the cache always misses', async () => {
  // The 50 small objects take 500 bytes, so a fifth of them fit.
  const result = await solve('lru', {
    objects: 100,
    zipf: 0,
    lengths: '10/990',
    size: 100,
    ranks: '1,2',
  });
  expectNear([result.miss, result.byteMiss, ...result.missByRank], [0.9, 0.998, 0.8, 1], 1e-10);
});

test('a cache that holds everything never misses', async () => {
  expect(await solve('lru', { objects: 10, size: 10 })).toMatchObject({
    miss: 0,
    evictionTime: null,
  });
});

test.each([
  [100, 50, 1e-12],
  [4000, 2500, 5e-4],
])('Dan and Towsley’s recursion for %i objects in %i places', (objects, places, tolerance) => {
  const law = zipfLaw(objects, 0.9);
  const held = law.map(() => 0);
  for (let place = 0; place < places; place++) {
    const missRate = law.reduce((all, p, i) => all + p * (1 - held[i]), 0);
    law.forEach((p, i) => (held[i] += (p * (1 - held[i])) / missRate));
  }
  const miss = danTowsley(new Float64Array(objects).fill(1), Float64Array.from(law), places);
  expectNear(Math.max(...held.map((chance, i) => Math.abs(1 - chance - miss[i]))), 0, tolerance);
});

test('under a steep law, Dan and Towsley’s places are still all filled', () => {
  const miss = danTowsley(new Float64Array(30).fill(1), Float64Array.from(zipfLaw(30, 5)), 12);
  expectNear(30 - sum(miss), 12, 1e-12);
  expect(Math.min(...miss)).toBeGreaterThanOrEqual(0);
});

test('harmonic sums', () => {
  expectNear(harmonic(Infinity, 2), Math.PI ** 2 / 6, 1e-13);
  expectNear(harmonic(1e9, 1), Math.log(1e9) + 0.5772156649 + 0.5e-9, 1e-10);
});
