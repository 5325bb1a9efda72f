// How two set-ups differ.
import { totalOf } from '../../replay/metrics.js';
import { indices, meanOf } from '../../support/collections.js';
import type { Margin } from '../../support/statistics.js';
import { contrast, pairedBySeed } from '../../run/comparison.js';
import type { RunResult } from '../../run/result.js';
import { reachOf } from '../../run/sampling.js';
import { under } from './replays.js';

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
  const { margin } = contrast(rivals, runs, slower);
  const { mean } = margin;
  if (runs[0].sampling === undefined || (mean === 0 && margin.low === null)) return margin;
  // Both sides have the same sample, so their errors largely cancel. The larger one bounds what is left.
  const errors = [runs, rivals].map((side) =>
    meanOf(side, ({ sampling, latency }) =>
      sampling?.latency ? reachOf(sampling.latency) : latency,
    ),
  );
  const reach = Math.hypot((margin.high ?? mean) - mean, Math.max(...errors) / slower);
  return { mean, low: mean - reach, high: mean + reach, withinNoise: Math.abs(mean) <= reach };
}

/**
 * The mean of runs that may have only some of the seeds of `base`. It is moved by as much as those
 * seeds are off in `base`, so that the two means can be compared.
 */
export function meanBeside(
  base: readonly RunResult[],
  runs: readonly RunResult[],
  amount: (run: RunResult) => number,
): number {
  const shared = pairedBySeed(base, runs).map(([run]) => run);
  return Math.max(0, meanOf(runs, amount) + (meanOf(base, amount) - meanOf(shared, amount)));
}

const Z_95 = 1.96;

/** What can move a margin under a proxy, apart from the seed. */
export interface Uncertainty {
  /** Runs at the first seed, for each other reading of what the log leaves open. */
  readings: RunResult[][];
  /** How far a replay of the logged proxy is from its logged hits, as a share of them. */
  hitError: number;
  /** The program's `error`, for this kind of log. */
  replayError: number;
}

/** `marginOver`, widened for the log's length, for what it leaves open, and for the replay's own error. */
export function wideMarginOver(
  runs: readonly RunResult[],
  rivals: readonly RunResult[],
  { readings, hitError, replayError }: Uncertainty,
): Margin {
  const { mean, high: seedsHigh } = marginOver(runs, rivals);
  const [own, other] = [runs[0], rivals[0]];
  if (own.cacheCount === 1) return marginOver(runs, rivals);
  const slower = Math.max(meanLatency(runs), meanLatency(rivals)) || 1;
  // The requests that the two serve differently are counted as independent events.
  const differing =
    own.requests.peer + other.requests.peer + Math.abs(own.requests.local - other.requests.local);
  const chance = (Z_95 * Math.sqrt(differing)) / totalOf(own.requests) / slower;
  const reach =
    Math.hypot((seedsHigh ?? mean) - mean, chance) +
    replayError / slower +
    hitError * Math.abs(mean);
  const gainIn = (all: readonly RunResult[]): number =>
    marginOver(under(all, own.policy), under(all, other.policy)).mean;
  const shifts = readings
    .filter((reading) => under(reading, other.policy).length > 0)
    .map((reading) => gainIn(reading) - gainIn([own, other]));
  const low = mean - reach + Math.min(0, ...shifts);
  const high = mean + reach + Math.max(0, ...shifts);
  return { mean, low, high, withinNoise: low <= 0 && high >= 0 };
}

/** By how much the hit ratio may be off because the log was sampled. */
export const sampledHitsReach = (runs: readonly RunResult[]): number =>
  meanOf(runs, ({ sampling }) => (sampling ? reachOf(sampling.hitRatio) : 0));

/** The least and the greatest hit ratio that the readings allow. */
export function hitRange(
  runs: readonly RunResult[],
  { readings, hitError, replayError }: Uncertainty,
): { low: number; high: number } {
  const hitsOf = ({ requests }: RunResult): number => 1 - requests.origin / totalOf(requests);
  const mean = meanOf(runs, hitsOf);
  const shifts = readings.map(
    (reading) => hitsOf(under(reading, runs[0].policy)[0]) - hitsOf(runs[0]),
  );
  const reach = replayError + hitError * mean + sampledHitsReach(runs);
  return {
    low: Math.max(0, mean - reach + Math.min(0, ...shifts)),
    high: Math.min(1, mean + reach + Math.max(0, ...shifts)),
  };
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
