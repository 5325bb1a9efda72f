// The one rule for whether a policy beats another: their latencies are compared seed by seed, on the
// seeds that both were run with. The view `ranking` has the same rule in SQL.
import { type Margin, marginOf, TIE } from '../support/statistics.js';

export type Order = 'faster' | 'slower' | 'same';

export interface Scored {
  seed: number;
  latency: number;
}

/** The mean of one side's latency less the other's, with its 95% interval. */
export interface Contrast {
  margin: Margin;
  verdict: Order | 'within noise';
}

export function orderOf(difference: number): Order {
  return difference < -TIE ? 'faster' : difference > TIE ? 'slower' : 'same';
}

/** For sorting, fastest first. Ties keep their order. */
export function byLatency(a: number, b: number): number {
  return orderOf(a - b) === 'same' ? 0 : a - b;
}

export function pairedBySeed<T extends Scored>(
  own: readonly T[],
  other: readonly T[],
): [own: T, other: T][] {
  const bySeed = new Map(other.map((run) => [run.seed, run]));
  return own.flatMap((run): [T, T][] => {
    const paired = bySeed.get(run.seed);
    return paired === undefined ? [] : [[run, paired]];
  });
}

/** The two must share a seed. The margin is in multiples of `unit`. */
export function contrast(own: readonly Scored[], other: readonly Scored[], unit = 1): Contrast {
  const margin = marginOf(pairedBySeed(own, other).map(([a, b]) => (a.latency - b.latency) / unit));
  return { margin, verdict: margin.withinNoise ? 'within noise' : orderOf(margin.mean) };
}

/** One pooled cache shows what there is to gain. It is no way to cooperate, and never a winner. */
export function isReference({ policyName }: { policyName: string }): boolean {
  return policyName === 'pooled';
}
