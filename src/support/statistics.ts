import { createRequire } from 'node:module';
import { sum } from './collections.js';

/** The part of jStat that is used here; the package has no types. */
interface JStat {
  gammaln: (x: number) => number;
  normal: { inv(probability: number, mean: number, deviation: number): number };
  studentt: { inv(probability: number, degreesOfFreedom: number): number };
}

let loaded: JStat | undefined;
/** Loaded on first use: most commands and threads never need it. */
const jStat = (): JStat => (loaded ??= createRequire(import.meta.url)('jstat') as JStat);

/** ln Γ(x) for a positive x, good to about 10⁻¹⁰. */
export function logGamma(x: number): number {
  return jStat().gammaln(x);
}

export function normalQuantile(probability: number): number {
  return jStat().normal.inv(probability, 0, 1);
}

/** By how many standard errors a 95% interval reaches to each side. */
export function studentQuantile(degreesOfFreedom: number): number {
  // jStat's inverse loses its accuracy at very many, where the quantile no longer changes.
  return jStat().studentt.inv(0.975, Math.min(degreesOfFreedom, 10_000));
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
  const margin = studentQuantile(count - 1) * Math.sqrt(variance / count);
  return { mean, low: mean - margin, high: mean + margin };
}

/** Latencies closer than this differ only by rounding, and count as a tie. */
export const TIE = 1e-12;

/** A mean difference between runs that are paired by seed, which cancels most of the seeds' noise. */
export interface Margin {
  mean: number;
  /** The 95% interval, and whether it holds 0. Null for one seed, or seeds that change nothing. */
  low: number | null;
  high: number | null;
  withinNoise: boolean | null;
}

export function marginOf(differences: readonly number[]): Margin {
  // An interval of no width would read as certainty.
  if (differences.every((each) => Math.abs(each - differences[0]) <= TIE)) {
    return { mean: differences[0], low: null, high: null, withinNoise: null };
  }
  const estimate = estimateMean(differences);
  return { ...estimate, withinNoise: estimate.low <= 0 && estimate.high >= 0 };
}
