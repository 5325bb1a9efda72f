// Section 4.1 of Hosanagar and Tan (2012): cache 2 against plain LRU, with one assumption relaxed.
import { logLatency, logLatencyGiven, type Pair, w } from '../two-caches.js';
import { expectation, hypergeometric, minimise } from '../numeric.js';

/** Cache 1 as an M/M/1 queue. Both times are in units of the origin's response time. */
export interface Queue {
  tau: number;
  beta: number;
}

/** λτ of 4.1.1. The queue is stable below 1. */
export function utilisation({ n, R1, alpha }: Pair, { tau, beta }: Queue, L2: number): number {
  return ((1 - alpha) / beta) * R1 * w(n, L2, alpha) * tau;
}

/** The L2 above which the queue is stable, or 0 if it always is. */
export function stableAbove(pair: Pair, queue: Queue): number {
  return Math.max(0, pair.n * (1 - utilisation(pair, queue, 0) ** (pair.alpha - 1)));
}

export interface Optimum {
  optimal: number;
  latency: number;
}

/** 4.1.1. The queue must be stable at L2 = R2, where it is least used. */
export function optimalUnderTraffic(pair: Pair, queue: Queue): Optimum {
  const cost = (L2: number): number => {
    const idle = 1 - utilisation(pair, queue, L2);
    return idle > 0 ? logLatency({ ...pair, D: pair.D + queue.tau / idle }, pair.R1, L2) : Infinity;
  };
  const { at, value } = minimise(cost, stableAbove(pair, queue), pair.R2);
  return { optimal: at, latency: Math.exp(value) };
}

/** φ of 4.1.2: the mean overlap, given that it is at least l. It equals the paper's ratio of ₃F₂. */
export function correlatedOverlap({ n, R1 }: Pair, l: number, L2: number): number {
  return expectation({ ...hypergeometric(n, L2, R1), low: Math.min(l, L2) }, (j) => j);
}

/** 4.1.2, for l up to R1. φ exists only for a whole L2, so the optimum is whole too. */
export function optimalUnderCorrelation(pair: Pair, l: number): Optimum {
  const cost = (L2: number): number => logLatencyGiven(pair, L2, correlatedOverlap(pair, l, L2));
  const between = (x: number): number => {
    const [below, part] = [Math.floor(x), x % 1];
    return part === 0 ? cost(x) : (1 - part) * cost(below) + part * cost(below + 1);
  };
  // The cost has a kink at L2 = l, so each side gets its own search.
  const kink = Math.min(l, pair.R2);
  const [optimal] = [minimise(between, 0, kink), minimise(between, kink, pair.R2)]
    .map(({ at }) => Math.round(at))
    .sort((a, b) => cost(a) - cost(b));
  return { optimal, latency: Math.exp(cost(optimal)) };
}
