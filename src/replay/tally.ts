// Sorts the measured requests into classes by outcome and wasted hops. Within a class, response
// time is the origin time times one factor, so a tally serves every delay.
import { wastedHopsOf } from '../policy/policy.js';
import { Distribution } from '../support/distribution.js';
import type { Trace } from '../trace/trace.js';
import type { Layout } from './layout.js';
import { LOCAL, outcomeOf, OUTCOMES } from './outcomes.js';

export interface RequestClass {
  outcome: number;
  wastedHops: number;
  requests: number;
  bytes: number;
  originTimeMs: number;
  /** The origin times; left out for local hits, which take no time. */
  times?: Distribution;
}

export interface Tally {
  group: RequestClass[];
  caches: RequestClass[][];
}

const [REQUESTS, BYTES, TIME, SUMS] = [0, 1, 2, 3];

export function tally(trace: Trace, layout: Layout, verdicts: Int32Array): Tally {
  const caches = layout.capacityBytes.length;
  let hopBits = 0;
  for (let i = 0; i < verdicts.length; i++) hopBits |= verdicts[i];
  const classes = OUTCOMES.length * (wastedHopsOf(hopBits) + 1);

  // Buckets run by class and then by cache, so that each class's times lie together.
  const sums = addUp(trace, layout, verdicts, classes);
  const starts = new Int32Array(classes * caches + 1);
  for (let bucket = 0; bucket < classes * caches; bucket++) {
    starts[bucket + 1] = starts[bucket] + sums[SUMS * bucket + REQUESTS];
  }
  const times = sortTimes(trace, layout, verdicts, starts);

  const classesOf = (firstCache: number, endCache: number): RequestClass[] => {
    const found: RequestClass[] = [];
    for (let kind = 0; kind < classes; kind++) {
      const [first, end] = [kind * caches + firstCache, kind * caches + endCache];
      if (starts[first] === starts[end]) continue;
      const total = (field: number): number => {
        let amount = 0;
        for (let bucket = first; bucket < end; bucket++) amount += sums[SUMS * bucket + field];
        return amount;
      };
      found.push({
        outcome: kind % OUTCOMES.length,
        wastedHops: Math.floor(kind / OUTCOMES.length),
        requests: total(REQUESTS),
        bytes: total(BYTES),
        originTimeMs: total(TIME),
        times:
          kind === LOCAL ? undefined : new Distribution(times.subarray(starts[first], starts[end])),
      });
    }
    return found;
  };
  const byCache = Array.from({ length: caches }, (_, cache) => classesOf(cache, cache + 1));
  return { group: caches === 1 ? byCache[0] : classesOf(0, caches), caches: byCache };
}

function bucketOf(verdict: number, cache: number, caches: number): number {
  return (3 * wastedHopsOf(verdict) + outcomeOf(verdict, cache)) * caches + cache;
}

function addUp(trace: Trace, layout: Layout, verdicts: Int32Array, classes: number): Float64Array {
  const { object, sizeBytes, originTimeMs } = trace;
  const { cacheOf, measuredFrom } = layout;
  const sums = new Float64Array(SUMS * classes * measuredFrom.length);
  for (let i = 0; i < verdicts.length; i++) {
    if (i < measuredFrom[cacheOf[i]]) continue;
    const at = SUMS * bucketOf(verdicts[i], cacheOf[i], measuredFrom.length);
    sums[at + REQUESTS]++;
    sums[at + BYTES] += sizeBytes[object[i]];
    sums[at + TIME] += originTimeMs[object[i]];
  }
  return sums;
}

function sortTimes(
  trace: Trace,
  layout: Layout,
  verdicts: Int32Array,
  starts: Int32Array,
): Uint32Array {
  const { object, originTimeMs } = trace;
  const { cacheOf, measuredFrom } = layout;
  const next = starts.slice();
  const times = new Uint32Array(starts[starts.length - 1]);
  for (let i = 0; i < verdicts.length; i++) {
    if (i < measuredFrom[cacheOf[i]]) continue;
    times[next[bucketOf(verdicts[i], cacheOf[i], measuredFrom.length)]++] = originTimeMs[object[i]];
  }
  return times;
}
