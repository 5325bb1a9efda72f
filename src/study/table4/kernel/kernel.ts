// Two-exit LRU for searches: the general loop's results, from only the events that can differ
// between duplication levels (see episodes.ts and schedule.ts).
//
// An object's state is how many duplication regions hold it, and its one copy in an exclusive
// region, if any; so there is no limit on the number of caches. Each exclusive region is a queue.
//
// The second exit waits until someone asks for a copy that is old enough to be in doubt. A cache
// counts its bytes as if it never evicted, and keeps the peak of that count: a copy has been evicted
// if the peak, less the bytes older than the copy, is more than the cache holds. Older bytes that
// were dropped or hit since the peak are not subtracted, but that evicts nothing early, for they
// then fitted in the cache together with all that was newer.
import { type KernelPlan, NO_REQUEST } from './plan.js';
import { type Events, Scheduler } from './schedule.js';

/** From each cache's L to the origin time of its measured `peer` and `origin` requests, in pairs. */
export type Kernel = (limitBytes: Float64Array) => Float64Array;

/** The state is in a closure, not a class: V8 then compiles the arrays' addresses into the loops. */
export function createKernel(plan: KernelPlan): Kernel {
  const { caches, certainBefore } = plan;
  const {
    object: objectOf,
    cache: cacheOf,
    sizeBytes,
    costMs,
    safeUntil,
    olderBytes,
  } = plan.watched;
  const scheduler = new Scheduler(plan);

  // By watched object
  const regionCopies = new Int32Array(plan.watched.objects);
  /** The request whose copy is in an exclusive region, or `NO_REQUEST`. */
  const exclusive = new Int32Array(plan.watched.objects);

  // By cache
  const capacityBytes = Float64Array.from(caches, (cache) => cache.capacityBytes);
  const limitBytes = new Float64Array(caches.length);
  /** What the events have added to the certain bytes, or taken from them. */
  const otherBytes = new Float64Array(caches.length);
  const peakBytes = new Float64Array(caches.length);
  const evictedBytes = new Float64Array(caches.length);
  /** How far into its own requests the cache's evictions have been brought. */
  const positions = new Int32Array(caches.length);
  const heads = new Int32Array(caches.length);
  const tails = new Int32Array(caches.length);
  const sums = new Float64Array(2 * caches.length);
  /** All the queues, end to end. An entry is stale once `exclusive` no longer names it. */
  const queues = new Int32Array(objectOf.length + caches.length);

  /** How far the two lists of events have been run. */
  const progress = new Int32Array(2);

  /**
   * Runs the events of two lists in order of time. It stops before one that meets a copy in doubt,
   * unless that is the first and `isSettled`, and returns whether it did. Every flag is 0 or 1 and is
   * used in arithmetic, as branches here would be coin tosses.
   */
  function run(own: Events, others: Events, isSettled: boolean): boolean {
    let i = progress[0];
    let j = progress[1];
    const settled = isSettled ? i + j : -1;
    for (const end = own.length + others.length - 4; ((i + j) | 0) < end;) {
      // All ones where the second list is earlier.
      const mask = (others[j] - own[i]) >> 31;
      const time = own[i] ^ ((own[i] ^ others[j]) & mask);
      const event = own[i | 1] ^ ((own[i | 1] ^ others[j | 1]) & mask);
      const isExit = event >>> 31;
      const request = event ^ (event >> 31);
      const object = objectOf[request];
      const holder = exclusive[object];
      if (time > safeUntil[holder] && i + j !== settled) {
        progress[0] = i;
        progress[1] = j;
        evict(cacheOf[holder], time);
        return true;
      }
      i = (i + (2 & ~mask)) | 0;
      j = (j + (2 & mask)) | 0;

      const cache = cacheOf[request];
      const size = sizeBytes[request];
      const bytes = otherBytes[cache];
      const peak = peakBytes[cache];
      const rise = certainBefore[time] + bytes - peak;
      peakBytes[cache] = peak + 0.5 * (rise + Math.abs(rise));

      const isHit = Number(cacheOf[holder] === cache);
      const hadCopy = isExit | isHit;
      const inRegions = (regionCopies[object] - isExit) | 0;
      const otherHolder = holder & (isHit - 1);
      const isAlone = Number((inRegions | otherHolder) === 0);
      sums[(cache << 1) | isAlone] += costMs[request] * (hadCopy ^ 1);

      // Into the duplication region, or else through the first exit.
      const enters = (isExit ^ 1) & Number(size <= limitBytes[cache]);
      const isKept = (enters ^ 1) & isAlone & Number(size <= capacityBytes[cache]);
      const tail = tails[cache];
      regionCopies[object] = inRegions + enters;
      exclusive[object] = otherHolder | (request & -isKept);
      queues[tail] = request;
      tails[cache] = tail + isKept;
      otherBytes[cache] = bytes + size * (((enters | isKept) - hadCopy) | 0);
    }
    return false;
  }

  /** The certain bytes that a cache has taken in before a time at which any cache may be asking. */
  function certainAt(cache: number, time: number): number {
    const { own, certainBytes } = caches[cache];
    let position = positions[cache];
    while (position + 16 < own.time.length && own.time[position + 16] < time) position += 16;
    while (position < own.time.length && own.time[position] < time) position++;
    positions[cache] = position;
    return position < own.time.length ? certainBefore[own.time[position]] : certainBytes;
  }

  /** The second exit. */
  function evict(cache: number, time: number): void {
    const peak = Math.max(peakBytes[cache], certainAt(cache, time) + otherBytes[cache]);
    const excess = peak - capacityBytes[cache];
    const tail = tails[cache];
    let head = heads[cache];
    for (; head < tail && evictedBytes[cache] + olderBytes[queues[head]] < excess; head++) {
      const request = queues[head];
      const object = objectOf[request];
      const isLive = Number(exclusive[object] === request);
      exclusive[object] &= isLive - 1;
      evictedBytes[cache] += sizeBytes[request] * isLive;
    }
    heads[cache] = head;
  }

  return (limits) => {
    for (const column of [otherBytes, peakBytes, evictedBytes, positions, sums, progress]) {
      column.fill(0);
    }
    // The copy of each episode's first request comes without an event.
    regionCopies.fill(1);
    exclusive.fill(NO_REQUEST);
    limitBytes.set(limits);
    let start = 0;
    caches.forEach(({ watched, certainOriginMs }, cache) => {
      heads[cache] = tails[cache] = start;
      start += watched.length + 1;
      sums[2 * cache + 1] = certainOriginMs;
    });
    const [own, others] = scheduler.events(limits);
    for (let isSettled = false; run(own, others, isSettled);) isSettled = true;
    return sums.slice();
  };
}
