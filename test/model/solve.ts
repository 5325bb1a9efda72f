import fc from 'fast-check';
import { expect } from 'vitest';
import { runModel } from '../../src/index.js';

export const solve = async (name, parameters, options) =>
  (await runModel(name, parameters, options))[0];

export function expectNear(actual, expected, tolerance) {
  const [got, wanted] = [[actual].flat(), [expected].flat()];
  expect(got).toHaveLength(wanted.length);
  got.forEach((value, i) => {
    expect(value).toBeTypeOf('number');
    expect(Math.abs(value - wanted[i]), `${got} against ${wanted}`).toBeLessThanOrEqual(tolerance);
  });
}

export const between = (low, high) =>
  fc.integer({ min: 0, max: 1000 }).map((step) => low + ((high - low) * step) / 1000);

export const sum = (values) => [...values].reduce((a, b) => a + b, 0);

export function zipfLaw(objects, exponent) {
  const weights = Array.from({ length: objects }, (_, i) => (i + 1) ** -exponent);
  const all = sum(weights);
  return weights.map((weight) => weight / all);
}

/** Every way to choose `size` of the numbers from `first` to `count` − 1. */
export function subsets(count, size, first = 0) {
  if (size === 0) return [[]];
  if (first === count) return [];
  const withFirst = subsets(count, size - 1, first + 1).map((rest) => [first, ...rest]);
  return [...withFirst, ...subsets(count, size, first + 1)];
}
