// Sorts the measured requests into classes by cache, outcome and wasted hops. Within a class,
// response time is one linear function of the origin time, so a tally serves every delay.
// Most requests go straight to the origin. They are not counted one by one: their class is what the
// others leave of the cache's demand, which is the same in every replay of a layout.
import { FROM_ORIGIN, lastAskedOf, outcomeOf, wastedHopsOf } from '../policy/verdict.js';
import { indices, sum } from '../support/collections.js';
import { resized } from '../support/columns.js';
import { type Counted, Distribution } from '../support/distribution.js';
import { requestSizesIfMade } from '../trace/by-request.js';
import { hasOriginTimes, type Trace } from '../trace/trace.js';
import type { Distances } from './distance.js';
import { ORIGIN, OUTCOMES } from './outcomes.js';

export interface RequestClass {
  cache: number;
  /** The last cache that was asked under a matrix, the index of a changing distance, or else 0. */
  partner: number;
  outcome: number;
  wastedHops: number;
  bytes: number;
  /** Each request's origin time. */
  times: Distribution;
}

/** All of one cache's measured requests. */
export interface Demand {
  bytes: number;
  times: Counted;
}

/** The part of a layout that says which requests count, and in which class. */
export interface Measured {
  /** By request. */
  cacheOf: Uint16Array;
  /** The first of the trace's requests that each cache measures. */
  measuredFrom: Int32Array;
  distances?: Distances;
}

/** Requests are served and then counted a block at a time, which keeps both loops short and hot. */
export const BLOCK = 2048;

/** A bucket counts short origin times in a row of counters, and lists the longer ones. */
const MOST_COUNTERS_A_BUCKET = 4096;
const MOST_COUNTERS_A_KIND = 2 ** 20;

/**
 * A lane is a cache, or a cache and a partner. A kind is an outcome and a number of wasted hops.
 * Buckets run by kind and then by lane, so that more kinds can follow.
 */
export class Tally {
  private readonly partners: number;
  private readonly lanes: number;
  private readonly width: number;
  /** The places in a block of the requests to count. */
  private readonly picked = new Int32Array(BLOCK);
  // By bucket
  private bytes = new Float64Array(0);
  private shortTimes = new Uint32Array(0);
  private readonly longTimes: (number[] | undefined)[] = [];

  constructor(
    private readonly trace: Trace,
    private readonly layout: Measured,
    byPartner: boolean,
  ) {
    const caches = layout.measuredFrom.length;
    this.partners = byPartner ? caches : (layout.distances?.delays.length ?? 1);
    this.lanes = caches * this.partners;
    // More counters than requests would cost more to clear than they save.
    const counters = Math.min(MOST_COUNTERS_A_KIND, layout.cacheOf.length);
    this.width = Math.min(MOST_COUNTERS_A_BUCKET, Math.floor(counters / this.lanes));
  }

  /** Counts a block of requests from `start` on, but for those with the verdict `except`. */
  record(start: number, verdicts: Int32Array, except = FROM_ORIGIN): void {
    const picked = this.picked;
    let [count, bits] = [0, 0];
    for (let i = 0; i < verdicts.length; i++) {
      picked[count] = i;
      count = (count + Number(verdicts[i] !== except)) | 0;
      bits |= verdicts[i];
    }
    const buckets = OUTCOMES.length * (wastedHopsOf(bits) + 1) * this.lanes;
    if (buckets > this.bytes.length) {
      this.bytes = resized(this.bytes, buckets);
      this.shortTimes = resized(this.shortTimes, buckets * this.width);
    }
    this.count(start, verdicts, count);
  }

  /** The classes that have requests, by cache. */
  classes(demands: readonly Demand[]): RequestClass[][] {
    return this.counted().map((classes, cache) => {
      const bytes = demands[cache].bytes - sum(classes.map((kind) => kind.bytes));
      const times = Distribution.remainder(
        demands[cache].times,
        classes.map((kind) => kind.times),
      );
      return times.count === 0
        ? classes
        : [...classes, { cache, partner: 0, outcome: ORIGIN, wastedHops: 0, bytes, times }];
    });
  }

  static demands(trace: Trace, { cacheOf, measuredFrom }: Measured): Demand[] {
    const tally = new Tally(trace, { cacheOf, measuredFrom }, false);
    const misses = new Int32Array(BLOCK).fill(FROM_ORIGIN);
    for (let start = 0; start < cacheOf.length; start += BLOCK) {
      tally.record(start, misses.subarray(0, cacheOf.length - start), -1);
    }
    return tally.counted().map((classes) => ({
      bytes: classes[0]?.bytes ?? 0,
      times: (classes[0]?.times ?? new Distribution()).counted(),
    }));
  }

  private count(start: number, verdicts: Int32Array, count: number): void {
    const { partners, lanes, width, bytes, shortTimes, picked } = this;
    const { object, sizeBytes, originTimeMs } = this.trace;
    const sentBytes = this.trace.http?.sentBytes ?? requestSizesIfMade(this.trace);
    // Where all times are equal, reading the first saves a wait for memory.
    const timesVary = hasOriginTimes(this.trace) ? -1 : 0;
    const { cacheOf, measuredFrom, distances } = this.layout;
    for (let k = 0; k < count; k++) {
      const i = picked[k];
      const request = (start + i) | 0;
      const cache = cacheOf[request];
      if (request < measuredFrom[cache]) continue;
      const id = object[request];
      const verdict = verdicts[i];
      const kind = Math.imul(3, wastedHopsOf(verdict)) + outcomeOf(verdict, cache);
      const lane =
        partners === 1
          ? cache
          : Math.imul(cache, partners) + (distances?.of[request] ?? lastAskedOf(verdict));
      const bucket = (Math.imul(kind, lanes) + lane) | 0;
      const time = originTimeMs[id & timesVary];
      bytes[bucket] += sentBytes === undefined ? sizeBytes[id] : sentBytes[request];
      if (time < width) shortTimes[(Math.imul(bucket, width) + time) | 0]++;
      else (this.longTimes[bucket] ??= []).push(time);
    }
  }

  private counted(): RequestClass[][] {
    const { partners, lanes, width } = this;
    const byCache = indices(lanes / partners).map((): RequestClass[] => []);
    this.bytes.forEach((bytes, bucket) => {
      // Only under a proxy can a request move no bytes.
      if (bytes === 0 && this.trace.http === undefined) return;
      const [kind, lane] = [Math.floor(bucket / lanes), bucket % lanes];
      const cache = Math.floor(lane / partners);
      const counters = this.shortTimes.subarray(bucket * width, (bucket + 1) * width);
      const times = Distribution.ofCounts(counters, this.longTimes[bucket] ?? []);
      if (times.count === 0) return;
      byCache[cache].push({
        cache,
        partner: lane % partners,
        outcome: kind % OUTCOMES.length,
        wastedHops: Math.floor(kind / OUTCOMES.length),
        bytes,
        times,
      });
    });
    return byCache;
  }
}
