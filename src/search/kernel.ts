// Two-exit LRU for searches: the general loop's results, from only the events that can differ
// between duplication levels (see kernel-plan.ts and schedule.ts).
//
// An object's state is how many duplication regions hold it, and its one copy in an exclusive
// region, if any; so there is no limit on the number of caches. Each exclusive region is a queue.
// The second exit is lazy: a cache only grows until it drops a copy, so its evictions can wait
// until then, or until someone asks for a copy that is old enough to be in doubt.
import { firstIndex } from '../support/columns.js';
import type { KernelPlan } from './kernel-plan.js';
import { Scheduler } from './schedule.js';

const NONE = -1;

export class Kernel {
  private readonly scheduler: Scheduler;
  private readonly capacityBytes: Float64Array;
  // By watched object
  private readonly regionCopies: Int32Array;
  /** The request whose copy is in an exclusive region. */
  private readonly exclusive: Int32Array;
  // By cache
  private readonly watchedBytes: Float64Array;
  private readonly heads: Int32Array;
  private readonly tails: Int32Array;
  /** All the queues, end to end. An entry is stale once `exclusive` no longer names it. */
  private readonly queues: Int32Array;

  constructor(private readonly plan: KernelPlan) {
    const { caches, watched } = plan;
    this.scheduler = new Scheduler(plan);
    this.capacityBytes = Float64Array.from(caches, (cache) => cache.capacityBytes);
    this.regionCopies = new Int32Array(watched.objects);
    this.exclusive = new Int32Array(watched.objects);
    this.watchedBytes = new Float64Array(caches.length);
    this.heads = new Int32Array(caches.length);
    this.tails = new Int32Array(caches.length);
    this.queues = new Int32Array(watched.time.length);
  }

  /** For each cache, the origin time of its measured `peer` requests and of its `origin` requests. */
  replay(limitBytes: Float64Array): Float64Array {
    const sums = new Float64Array(2 * limitBytes.length);
    this.regionCopies.fill(0);
    this.exclusive.fill(NONE);
    this.watchedBytes.fill(0);
    let start = 0;
    this.plan.caches.forEach((plan, cache) => {
      this.heads[cache] = this.tails[cache] = start;
      start += plan.watched.length;
      sums[2 * cache + 1] = plan.unwatchedOriginMs;
    });
    this.run(this.scheduler.events(limitBytes), limitBytes, sums);
    return sums;
  }

  private run(events: Int32Array, limitBytes: Float64Array, sums: Float64Array): void {
    const { regionCopies, exclusive, watchedBytes, capacityBytes, queues, tails } = this;
    const { unwatchedBefore } = this.plan;
    const { object: objectOf, cache: cacheOf, sizeBytes, costMs, safeUntil } = this.plan.watched;

    for (let at = 0; at < events.length - 2; at += 2) {
      const time = events[at];
      const event = events[at + 1];
      const request = event ^ (event >> 31);
      const object = objectOf[request];
      const cache = cacheOf[request];
      const size = sizeBytes[request];

      let holder = exclusive[object];
      if (holder !== NONE && time > safeUntil[holder]) {
        this.catchUp(cacheOf[holder], time);
        holder = exclusive[object];
      }

      if (event < 0) {
        regionCopies[object]--;
      } else {
        const isLocal = holder !== NONE && cacheOf[holder] === cache;
        if (isLocal) {
          exclusive[object] = holder = NONE;
        } else {
          const nowhere = Number(holder === NONE) & Number(regionCopies[object] === 0);
          sums[2 * cache + nowhere] += costMs[request];
          // What would be dropped at once is never taken in.
          if (size > (nowhere ? capacityBytes[cache] : limitBytes[cache])) continue;
          watchedBytes[cache] += size;
        }
        if (size <= limitBytes[cache]) {
          regionCopies[object]++;
          continue;
        }
      }

      // The first exit.
      if (holder === NONE && regionCopies[object] === 0) {
        exclusive[object] = queues[tails[cache]++] = request;
      } else {
        this.evict(cache, unwatchedBefore[time]);
        watchedBytes[cache] -= size;
      }
    }
  }

  /** Brings a cache's evictions up to a time at which any cache may be asking. */
  private catchUp(cache: number, time: number): void {
    const { own, unwatchedBytes } = this.plan.caches[cache];
    const next = firstIndex(own.time, (other) => other >= time);
    const hasNext = next < own.time.length;
    this.evict(cache, hasNext ? this.plan.unwatchedBefore[own.time[next]] : unwatchedBytes);
  }

  /** The second exit, for a cache that has taken in `unwatchedBytes` so far. */
  private evict(cache: number, unwatchedBytes: number): void {
    const { exclusive, queues } = this;
    const { object, sizeBytes, olderBytes } = this.plan.watched;
    const room = this.capacityBytes[cache] - unwatchedBytes;
    const tail = this.tails[cache];
    let head = this.heads[cache];
    let bytes = this.watchedBytes[cache];
    for (; head < tail && bytes - olderBytes[queues[head]] > room; head++) {
      const request = queues[head];
      if (exclusive[object[request]] !== request) continue;
      exclusive[object[request]] = NONE;
      bytes -= sizeBytes[request];
    }
    this.heads[cache] = head;
    this.watchedBytes[cache] = bytes;
  }
}
