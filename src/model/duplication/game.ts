// Both caches choose their duplication region (Hosanagar and Tan, 2012, section 3.2), under (13).
import { indices } from '../../support/collections.js';
import { logLatency, type Pair, swapped } from '../two-caches.js';
import { findRoot, logSum, minimise, type Minimum, notConverged } from '../numeric.js';

/** L1 and L2. */
export type Regions = [number, number];

/** At D = 1 plain LRU is best (Corollary 2), but by so little that a search can lose it in rounding. */
export function bestResponse(pair: Pair, L1: number): number {
  if (pair.D === 1) return pair.R2;
  return minimise((L2) => logLatency(pair, L1, L2), 0, pair.R2, 12).at;
}

const SCANNED = 128;

/** Shares of R1, from 1 down. They halve towards 0, where best responses are steepest. */
const SCAN = [
  ...indices(SCANNED).map((i) => 1 - i / SCANNED),
  ...indices(16).map((i) => 2 ** -(i + 1) / SCANNED),
  0,
];

/**
 * Every equilibrium, from the largest L1 down. Each is an L1 that is the best response to the best
 * response to itself. Two within one step of the scan, R1 ÷ 128, can be missed.
 */
export function equilibria(pair: Pair): Regions[] {
  const other = swapped(pair);
  const drift = (L1: number): number => bestResponse(other, bestResponse(pair, L1)) - L1;
  const grid = SCAN.map((share) => share * pair.R1);
  const drifts = grid.map(drift);
  const found = grid
    .flatMap((L1, i) => {
      if (drifts[i] === 0) return [L1];
      const crosses = L1 > 0 && drifts[i] * drifts[i + 1] < 0;
      return crosses ? [findRoot(drift, L1, grid[i + 1], 1e-9 * L1)] : [];
    })
    // The drift also changes sign where a best response jumps.
    .filter((L1) => Math.abs(drift(L1)) < pair.R1 / SCANNED);
  if (found.length === 0) {
    throw notConverged('The search for an equilibrium', 'the best responses do not cross');
  }
  return found.map((L1) => [L1, bestResponse(pair, L1)]);
}

/** The logarithm of (14), the mean latency of all requests. */
export function logSocialLatency(pair: Pair, [L1, L2]: Regions, [H1, H2]: number[]): number {
  return logSum(
    Math.log(H1 / (H1 + H2)) + logLatency(swapped(pair), L2, L1),
    Math.log(H2 / (H1 + H2)) + logLatency(pair, L1, L2),
  );
}

/** (14) has several local minima, so both regions are searched over their whole range. */
export function socialOptimum(pair: Pair, rates: number[]): Regions {
  if (pair.D === 1) return [pair.R1, pair.R2];
  const given = (L1: number): Minimum =>
    minimise((L2) => logSocialLatency(pair, [L1, L2], rates), 0, pair.R2, 12);
  const L1 = minimise((x) => given(x).value, 0, pair.R1).at;
  return [L1, given(L1).at];
}
