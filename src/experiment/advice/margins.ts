// How two set-ups differ. Their runs are paired by seed, which cancels most of the seeds' noise.
import { totalOf } from '../../replay/metrics.js';
import { indices, meanOf } from '../../support/columns.js';
import { estimateMean } from '../../support/statistics.js';
import type { RunResult } from '../run.js';

/** By how much one set-up is faster than another, as a share of the slower one's latency. */
export interface Margin {
  /** Negative where it is slower. */
  mean: number;
  /** The 95% interval, and whether it holds 0. One seed gives neither. */
  low: number | null;
  high: number | null;
  withinNoise: boolean | null;
}

/** A cache whose own clients wait longer than they would with no cooperation. */
export interface WorseOff {
  /** Counted from 1. */
  cache: number;
  /** Under how many of the seeds. */
  seeds: number;
  /** The most by which standing alone is faster, as a share of its latency when cooperating. */
  worst: number;
}

export const meanLatency = (runs: readonly RunResult[]): number =>
  meanOf(runs, ({ latency }) => latency);

export const originByteShare = (runs: readonly RunResult[]): number =>
  meanOf(runs, ({ bytes }) => bytes.origin / totalOf(bytes));

/** Both lists have the same seeds in the same order. */
export function marginOver(runs: readonly RunResult[], rivals: readonly RunResult[]): Margin {
  const slower = Math.max(meanLatency(runs), meanLatency(rivals)) || 1;
  const gains = runs.map(({ latency }, i) => (rivals[i].latency - latency) / slower);
  if (gains.length === 1) return { mean: gains[0], low: null, high: null, withinNoise: null };
  const estimate = estimateMean(gains);
  return { ...estimate, withinNoise: estimate.low <= 0 && estimate.high >= 0 };
}

/** Seeds are counted, since a cache has other clients under each and a mean would hide a loss. */
export function worseOff(runs: readonly RunResult[]): WorseOff[] {
  return indices(runs[0].cacheCount).flatMap((cache) => {
    const losses = runs
      .map(({ caches }) => caches[cache])
      .flatMap(({ mistreated, latency, latencyAlone }) =>
        mistreated && latency !== null && latencyAlone !== null ? [1 - latencyAlone / latency] : [],
      );
    if (losses.length === 0) return [];
    return [{ cache: cache + 1, seeds: losses.length, worst: Math.max(...losses) }];
  });
}
