import { createRequire } from 'node:module';
import { sum } from './columns.js';

/** The part of jStat that is used here; the package has no types. */
interface JStat {
  normal: { inv(probability: number, mean: number, deviation: number): number };
  studentt: { inv(probability: number, degreesOfFreedom: number): number };
}

const { normal, studentt } = createRequire(import.meta.url)('jstat') as JStat;

export function normalQuantile(probability: number): number {
  return normal.inv(probability, 0, 1);
}

/** A mean, with the ends of its 95% confidence interval. */
export interface Estimate {
  mean: number;
  low: number;
  high: number;
}

/** Student's t interval for the mean of at least two values. */
export function estimateMean(values: readonly number[]): Estimate {
  const count = values.length;
  const mean = sum(values) / count;
  const variance = sum(values.map((value) => (value - mean) ** 2)) / (count - 1);
  const margin = studentt.inv(0.975, count - 1) * Math.sqrt(variance / count);
  return { mean, low: mean - margin, high: mean + margin };
}

/** Where a rising function reaches `target` between `low` and `high`, by bisection. */
export function solve(f: (x: number) => number, target: number, low: number, high: number): number {
  for (let i = 0; i < 32; i++) {
    const middle = (low + high) / 2;
    if (f(middle) < target) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}
