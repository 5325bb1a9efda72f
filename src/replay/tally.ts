// Sorts the measured requests into classes by cache, outcome and wasted hops. Within a class,
// response time is one linear function of the origin time, so a tally serves every delay.
import { lastAskedOf, outcomeOf, wastedHopsOf } from '../policy/verdict.js';
import { indices, resized } from '../support/columns.js';
import { Distribution } from '../support/distribution.js';
import type { Trace } from '../trace/trace.js';
import type { Layout } from './layout.js';
import { OUTCOMES } from './outcomes.js';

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

/** A bucket counts short origin times in a row of counters, and lists the longer ones. */
const MOST_COUNTERS_A_BUCKET = 4096;
const MOST_COUNTERS_A_KIND = 2 ** 20;

/**
 * A lane is a cache, or a cache and a partner. A kind is an outcome and a number of wasted hops.
 * Buckets run by kind and then by lane, so that more kinds can follow.
 */
export class Ledger {
  private readonly partners: number;
  private readonly lanes: number;
  private readonly width: number;
  // By bucket
  private bytes = new Float64Array(0);
  private shortTimes = new Uint32Array(0);
  private readonly longTimes: (number[] | undefined)[] = [];

  constructor(
    private readonly trace: Trace,
    private readonly layout: Layout,
    byPartner: boolean,
  ) {
    const caches = layout.measuredFrom.length;
    this.partners = byPartner ? caches : (layout.distances?.delays.length ?? 1);
    this.lanes = caches * this.partners;
    this.width = Math.min(MOST_COUNTERS_A_BUCKET, Math.floor(MOST_COUNTERS_A_KIND / this.lanes));
  }

  /** Makes the buckets for requests with up to this many wasted hops. */
  allow(wastedHops: number): void {
    const buckets = OUTCOMES.length * (wastedHops + 1) * this.lanes;
    if (buckets <= this.bytes.length) return;
    this.bytes = resized(this.bytes, buckets);
    this.shortTimes = resized(this.shortTimes, buckets * this.width);
  }

  /** Counts the requests from `start` on, by their verdicts. */
  record(start: number, verdicts: Int32Array): void {
    const { partners, lanes, width, bytes, shortTimes } = this;
    const { object, sizeBytes, originTimeMs } = this.trace;
    const { cacheOf, measuredFrom, distances } = this.layout;
    for (let i = 0; i < verdicts.length; i++) {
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
      const time = originTimeMs[id];
      bytes[bucket] += sizeBytes[id];
      if (time < width) shortTimes[(Math.imul(bucket, width) + time) | 0]++;
      else (this.longTimes[bucket] ??= []).push(time);
    }
  }

  /** The classes that have requests, by cache. */
  classes(): RequestClass[][] {
    const { partners, lanes, width } = this;
    const byCache = indices(lanes / partners).map((): RequestClass[] => []);
    this.bytes.forEach((bytes, bucket) => {
      if (bytes === 0) return;
      const [kind, lane] = [Math.floor(bucket / lanes), bucket % lanes];
      const cache = Math.floor(lane / partners);
      const counters = this.shortTimes.subarray(bucket * width, (bucket + 1) * width);
      byCache[cache].push({
        cache,
        partner: lane % partners,
        outcome: kind % OUTCOMES.length,
        wastedHops: Math.floor(kind / OUTCOMES.length),
        bytes,
        times: Distribution.ofCounts(counters, this.longTimes[bucket] ?? []),
      });
    });
    return byCache;
  }
}
