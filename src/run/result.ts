// What a run gives.
import type { Details } from '../policy/policy.js';
import type { Bound } from '../replay/bound.js';
import type { ObjectResult } from '../replay/by-object.js';
import type { Ceiling } from '../replay/ceiling.js';
import type { Level, Metrics } from '../replay/metrics.js';
import type { SampledFigure } from '../replay/sampling/estimates.js';
import type { SeriesPoint } from '../replay/site.js';
import type { Interval } from '../replay/timeline.js';
import type { DelayFields } from './delays.js';
import type { RunSettings } from './settings/record.js';

export interface Treatment {
  /** Its latency under `isolated`, with the same other options. */
  latencyAlone: number | null;
  /** Its latency over that; null where that is 0 or it got no requests. */
  costRatio: number | null;
  mistreated: boolean;
}

export interface CacheResult extends Metrics, Treatment {
  capacityBytes: number;
  evict: string;
  /** Clients use level 1. */
  level: number;
  warmupRequests: number;
  details?: Details;
}

/** Latency at any one delay is `base` + D × `perDelay`, or + the round trip × `perMs`. */
export interface LatencyLine {
  base: number;
  perDelay: number;
  perMs: number | null;
}

/** Estimates for the whole log, from a run on a sample. One that the sample cannot support is null. */
export interface Sampling {
  hitRatio: SampledFigure;
  byteHitRatio: SampledFigure | null;
  latency: SampledFigure | null;
  /** The run's keys of these names, weighted to stand for the whole log. They have no intervals. */
  whole: Pick<RunResult, 'requests' | 'bytes' | 'originTimeMs' | 'latency' | 'line'>;
}

/** A run at one delay. */
export interface RunResult extends RunSettings, DelayFields, Metrics {
  latency: number;
  policyName: string;
  /** Every parameter, with defaults filled in. */
  parameters: Record<string, unknown>;
  /** `size` in bytes, for each cache. */
  sizeBytes: number[];
  ceiling: Ceiling;
  /** With the option `bound`: no policy with this much storage does better. */
  bound?: Bound;
  caches: CacheResult[];
  /** In a hierarchy, the caches above those that clients use, and the hits at each level. */
  parents?: CacheResult[];
  levels?: Level[];
  timeline?: Interval[];
  /** Under `byObject`. */
  objects?: ObjectResult[];
  /** Null where the replay depends on the delay, so that each delay has its own. */
  line: LatencyLine | null;
  /** Under `sample`. The other keys describe the sample itself. */
  sampling?: Sampling;
  /** The policy's own figures, and what it changed over time. */
  details?: Details;
  series?: SeriesPoint[];
}

/** A run's caches in the order of their numbers: those that clients use, then any parents. */
export function everyCache({
  caches,
  parents = [],
}: Pick<RunResult, 'caches' | 'parents'>): CacheResult[] {
  return [...caches, ...parents];
}
