// Sorts the measured requests into classes by outcome and wasted hops. Within a class, response
// time is the origin time times one factor, so a tally serves every delay.
import { classOf } from '../policy/policy.js';
import { indices, resized, sum } from '../support/columns.js';
import { Distribution } from '../support/distribution.js';
import type { Trace } from '../trace/trace.js';
import type { Layout } from './layout.js';
import { OUTCOMES } from './outcomes.js';

export interface RequestClass {
  outcome: number;
  wastedHops: number;
  bytes: number;
  /** Each request's origin time. */
  times: Distribution;
}

export interface Tally {
  group: RequestClass[];
  caches: RequestClass[][];
}

/** A bucket counts short origin times in a row of counters, and lists the longer ones. */
const MOST_COUNTERS_A_BUCKET = 4096;
const MOST_COUNTERS_A_CLASS = 2 ** 20;

/** A bucket is one class of one cache. They run by class first, so that more classes can follow. */
export class Ledger {
  private readonly caches: number;
  private readonly width: number;
  // By bucket
  private bytes = new Float64Array(0);
  private shortTimes = new Uint32Array(0);
  private readonly longTimes: (number[] | undefined)[] = [];

  constructor(
    private readonly trace: Trace,
    private readonly layout: Layout,
  ) {
    this.caches = layout.measuredFrom.length;
    this.width = Math.min(MOST_COUNTERS_A_BUCKET, Math.floor(MOST_COUNTERS_A_CLASS / this.caches));
  }

  /** Makes the buckets for requests with up to this many wasted hops. */
  allow(wastedHops: number): void {
    const buckets = OUTCOMES.length * (wastedHops + 1) * this.caches;
    if (buckets <= this.bytes.length) return;
    this.bytes = resized(this.bytes, buckets);
    this.shortTimes = resized(this.shortTimes, buckets * this.width);
  }

  /** Counts the requests from `start` on, by their verdicts. */
  record(start: number, verdicts: Int32Array): void {
    const { caches, width, bytes, shortTimes } = this;
    const { object, sizeBytes, originTimeMs } = this.trace;
    const { cacheOf, measuredFrom } = this.layout;
    for (let i = 0; i < verdicts.length; i++) {
      const request = (start + i) | 0;
      const cache = cacheOf[request];
      if (request < measuredFrom[cache]) continue;
      const id = object[request];
      const bucket = (Math.imul(classOf(verdicts[i], cache), caches) + cache) | 0;
      const time = originTimeMs[id];
      bytes[bucket] += sizeBytes[id];
      if (time < width) shortTimes[(Math.imul(bucket, width) + time) | 0]++;
      else (this.longTimes[bucket] ??= []).push(time);
    }
  }

  tally(): Tally {
    const { caches, bytes, width } = this;
    const byCache = indices(caches).map((): RequestClass[] => []);
    const group: RequestClass[] = [];
    for (let kind = 0; kind < bytes.length / caches; kind++) {
      const identity = {
        outcome: kind % OUTCOMES.length,
        wastedHops: Math.floor(kind / OUTCOMES.length),
      };
      const parts = byCache.flatMap((classes, cache) => {
        const bucket = kind * caches + cache;
        if (bytes[bucket] === 0) return [];
        const counters = this.shortTimes.subarray(bucket * width, (bucket + 1) * width);
        const times = Distribution.ofCounts(counters, this.longTimes[bucket] ?? []);
        const part = { ...identity, bytes: bytes[bucket], times };
        classes.push(part);
        return [part];
      });
      if (parts.length === 0) continue;
      const total = sum(parts.map((part) => part.bytes));
      group.push({
        ...identity,
        bytes: total,
        times: Distribution.union(parts.map((part) => part.times)),
      });
    }
    return { group, caches: byCache };
  }
}
