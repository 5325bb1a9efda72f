// The latency of two two-exit caches (Hosanagar and Tan, 2012), seen from cache 2. Every function
// needs 0 < α < 1 and R1 + R2 < n.
import type { Shares } from './figures.js';
import { type RealFunction, expectation, hypergeometric, logSum } from './numeric.js';

export interface Pair {
  n: number;
  R1: number;
  R2: number;
  alpha: number;
  D: number;
}

/** The same caches, seen from cache 1. */
export function swapped(pair: Pair): Pair {
  return { ...pair, R1: pair.R2, R2: pair.R1 };
}

export function logW(n: number, y: number, alpha: number): number {
  return Math.log1p(-y / n) / (1 - alpha);
}

/** The share of requests that go beyond the y most recent of n objects. */
export function w(n: number, y: number, alpha: number): number {
  return Math.exp(logW(n, y, alpha));
}

/** The mean number of cache 1's objects in cache 2's duplication region. */
function meanOverlap({ n, R1 }: Pair, L1: number, L2: number): number {
  return (L1 * L2) / (n + L1 - R1);
}

/**
 * The logarithms of the shares that the peer and the origin serve, if the duplication region has φ
 * of the peer's objects. (8), (13) and the formula of 4.1.2 differ only in φ.
 */
function logShares({ n, R1, R2, alpha }: Pair, L2: number, phi: number): [number, number] {
  const tagged = (R1 - phi) / (n - L2);
  const depth = L2 + (R2 - L2) / (1 - tagged);
  return [Math.log(tagged) + logW(n, L2, alpha), Math.log1p(-tagged) + logW(n, depth, alpha)];
}

/** Searches compare logarithms, because the latency itself underflows as α nears 1. */
export function logLatencyGiven(pair: Pair, L2: number, phi: number): number {
  const [peer, origin] = logShares(pair, L2, phi);
  return logSum(peer + Math.log(pair.D), origin);
}

export function logLatency(pair: Pair, L1: number, L2: number): number {
  return logLatencyGiven(pair, L2, meanOverlap(pair, L1, L2));
}

/** (13). With L1 = R1 it is (8). */
export function latency(pair: Pair, L1: number, L2: number): number {
  return Math.exp(logLatency(pair, L1, L2));
}

/** The terms of (13), as shares of the requests. */
export function outcomeShares(pair: Pair, L1: number, L2: number): Shares {
  const [peer, origin] = logShares(pair, L2, meanOverlap(pair, L1, L2)).map(Math.exp);
  return { local: Math.max(0, 1 - peer - origin), peer, origin };
}

/** The double sum has about 250 terms for each unit of its two deviations' product. */
const MOST_SPREAD = 200_000;

/**
 * (12) for whole L1 and L2, and with L1 = R1, (7). Null if the sum has too many terms, which takes
 * millions of objects. `beyond` is w(n, y).
 */
export function exactLatency(
  pair: Pair,
  L1: number,
  L2: number,
  beyond: RealFunction = (y) => w(pair.n, y, pair.alpha),
): number | null {
  const { n, R1, R2, D } = pair;
  const overlap = hypergeometric(n + L1 - R1, L2, L1); // (C6)
  const skipped = (j: number): number => ((R2 - L2) * (R1 - j)) / (n - L2 - R1 + j + 1);
  if (Math.sqrt(overlap.centre * skipped(overlap.centre)) > MOST_SPREAD) return null;
  const origin = expectation(overlap, (j) =>
    expectation(
      {
        low: 0,
        high: R1 - j,
        centre: skipped(j),
        ratio: (i) => ((R2 - L2 + i) * (R1 - j - i)) / ((i + 1) * (n - R2 - i)), // (A8)
      },
      (i) => ((n - R2 - R1 + j) / (n - R2 - i)) * beyond(R2 + i),
    ),
  );
  return ((R1 - overlap.centre) / (n - L2)) * D * beyond(L2) + origin;
}

/** (10): the best L2 against plain LRU. The exponent of D is 1/α − 1, as in (B3). */
export function optimalRegion({ n, R1, R2, alpha, D }: Pair): number {
  const L2 = n - (n * (n - R2)) / ((n - R1) * D ** (1 / alpha - 1) + R1);
  return Math.max(0, Math.min(R2, L2));
}
