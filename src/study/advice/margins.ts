// How two set-ups differ.
import { totalOf } from '../../replay/metrics.js';
import { indices, meanOf } from '../../support/collections.js';
import type { Margin } from '../../support/statistics.js';
import { contrast } from '../../run/comparison.js';
import type { RunResult } from '../../run/result.js';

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

/** By how much `runs` are faster, as a share of the slower side's latency. */
export function marginOver(runs: readonly RunResult[], rivals: readonly RunResult[]): Margin {
  const slower = Math.max(meanLatency(runs), meanLatency(rivals)) || 1;
  return contrast(rivals, runs, slower).margin;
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
