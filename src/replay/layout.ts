// A group of caches laid over a trace: who asks which cache, how large it is, and what is measured.
import { sum } from '../support/collections.js';
import { occurrences } from '../support/columns.js';
import { DataError, UsageError } from '../support/errors.js';
import { formatCount, plural, quote } from '../support/text.js';
import { parseQuantity, type Size } from '../support/units.js';
import type { AssignMode } from '../trace/assign.js';
import { requestSizes } from '../trace/by-request.js';
import type { Trace } from '../trace/trace.js';
import { ceiling, type Ceiling } from './ceiling.js';
import { failOver, type Schedule, schedule as scheduleOf, type WrittenChange } from './changes.js';
import { distancesOf, type WrittenDistance } from './distance.js';
import { type Strata, strataOf } from './sampling/strata.js';
import { type Demand, type Measured, Tally } from './tally.js';
import { type IntervalLength, type Intervals, intervalsOf } from './timeline.js';

export interface Layout extends Measured {
  // By cache
  capacityBytes: Float64Array;
  warmupRequests: number[];
  measuredRequests: number[];
  demands: Demand[];
  ceiling: Ceiling;
  schedule: Schedule;
  intervals?: Intervals;
  /** Under `--sample`. */
  strata?: Strata;
}

/** What happens over trace time. */
export interface TimeOptions {
  changes?: readonly WrittenChange[];
  interval?: IntervalLength;
  distances?: readonly WrittenDistance[];
  seed?: number;
  /** How the requests were assigned, which decides where they go while a cache is down. */
  assign?: { value: AssignMode };
}

export interface Warmup {
  amount: number;
  unit: 'requests' | 'share';
}

export function parseWarmup(text: string): Warmup {
  const { amount, unit } = parseQuantity(text) ?? { amount: NaN, unit: '' };
  if (unit === '' && Number.isSafeInteger(amount)) return { amount, unit: 'requests' };
  if (unit === '%' && amount < 100) return { amount: amount / 100, unit: 'share' };
  throw new UsageError(
    `--warmup: ${quote(text)} is not a number of requests or a share below 100%.`,
  );
}

/** Under `--sample`, whatever is not already a share of the trace shrinks with it. */
export function capacitiesInBytes(trace: Trace, sizes: readonly Size[]): Float64Array {
  const distinctBytes = sizes.some(({ unit }) => unit !== 'bytes') ? sum(trace.sizeBytes) : 0;
  const { sample } = trace.input.rules;
  return Float64Array.from(sizes, ({ amount, unit }) => {
    let bytes = amount * (unit === 'share' ? distinctBytes : sample);
    if (unit === 'mean-objects') bytes = (bytes * distinctBytes) / trace.counts.objects;
    if (bytes <= Number.MAX_SAFE_INTEGER) return Math.round(bytes);
    throw new UsageError('--size: a cache can have at most 8 PB.');
  });
}

function findWarmupEnds(cacheOf: Uint16Array, left: Float64Array, ends: Int32Array): void {
  for (let i = 0, all = sum(left); i < cacheOf.length && all > 0; i++) {
    if (left[cacheOf[i]]-- <= 0) continue;
    ends[cacheOf[i]] = i + 1;
    all--;
  }
}

export function layOut(
  trace: Trace,
  assigned: Uint16Array,
  capacityBytes: Float64Array,
  warmups: readonly Warmup[],
  { changes = [], interval, distances = [], seed = 0, assign }: TimeOptions = {},
): Layout {
  const schedule = scheduleOf(trace, changes, capacityBytes.length);
  const cacheOf = failOver(trace, assigned, schedule, assign?.value === 'spread');
  const requests =
    capacityBytes.length === 1 ? [cacheOf.length] : [...occurrences(cacheOf, capacityBytes.length)];
  const { sample } = trace.input.rules;
  const warmupRequests = warmups.map(({ amount, unit }, cache) =>
    Math.floor(amount * (unit === 'share' ? requests[cache] : sample) + 1e-9),
  );

  const starved = requests
    .map((count, cache) => ({ count, cache }))
    .filter(({ count, cache }) => count > 0 && count <= warmupRequests[cache])
    .sort((a, b) => a.count - b.count);
  if (starved.length > 0) {
    const [{ count, cache }] = starved;
    throw new DataError(
      `A warm-up of ${plural(warmupRequests[cache], 'request')} leaves cache ${cache + 1} nothing ` +
        `to measure: it has only ${formatCount(count)}. ` +
        `Pass --warmup 10%, or a number below ${count} such as --warmup ${Math.floor(count / 4)}.`,
    );
  }

  const measuredFrom = new Int32Array(requests.length);
  findWarmupEnds(cacheOf, Float64Array.from(warmupRequests), measuredFrom);
  // One cache's replay will mostly want these, and counting is quicker with them.
  if (requests.length === 1 && trace.http === undefined) requestSizes(trace);
  const demands = Tally.demands(trace, { cacheOf, measuredFrom });
  return {
    cacheOf,
    capacityBytes,
    warmupRequests: warmupRequests.map((count, cache) => Math.min(count, requests[cache])),
    measuredRequests: requests.map((count, cache) => Math.max(0, count - warmupRequests[cache])),
    measuredFrom,
    demands,
    ceiling: ceiling(trace, { cacheOf, measuredFrom }, demands),
    schedule,
    strata: strataOf(trace),
    intervals: interval && intervalsOf(trace, interval),
    distances: distancesOf(trace, cacheOf, requests.length, distances, seed),
  };
}
