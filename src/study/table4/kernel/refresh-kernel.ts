// Two-exit LRU with `refresh=server`, for searches. Serving a peer reorders the server's regions, so
// a cache's own requests no longer give its order (see schedule.ts), and each region is a ring of copies.
// An object has at most one copy in an exclusive region, since only the last copy enters one.
//
// Singles (see refresh-plan.ts) are in no ring. Nothing ever moves them, so a cache only counts their
// bytes, and each copy notes how many of those bytes are older than it is. A copy takes the first
// exit when it no longer fits in L together with all that is newer.
//
// The second exit waits until someone asks about a copy in that exclusive region, as in kernel.ts.
// No copy there is moved or taken out before the waiting evictions are made, so they are the same.
import type { Kernel } from './kernel.js';
import type { RefreshPlan } from './refresh-plan.js';

/** The number of a ring's head, which no copy has. */
const NONE = 0;

/** The state is in a closure, not a class: V8 then compiles the arrays' addresses into the loops. */
export function createRefreshKernel(plan: RefreshPlan): Kernel {
  const { caches, copy: copyOf, amount } = plan;
  const { object: objectOf, cache: cacheOf, sizeBytes } = plan.copies;

  // By copy. Cache c's duplication region has the head 2c, and its exclusive region 2c + 1.
  const older = new Int32Array(objectOf.length);
  const newer = new Int32Array(objectOf.length);
  const inRegion = new Uint8Array(objectOf.length);
  /** The bytes of the older singles. A head has Infinity, so that both exits stop at it. */
  const olderSingles = new Float64Array(objectOf.length).fill(Infinity);

  // By object
  const regionCopies = new Int32Array(objectOf.length);
  const exclusive = new Int32Array(objectOf.length);

  // By cache
  const capacityBytes = Float64Array.from(caches, (cache) => cache.capacityBytes);
  const singleBytes = new Float64Array(caches.length);
  /** L, less the bytes in the duplication region's ring. */
  const roomBytes = new Float64Array(caches.length);
  /** The bytes in both rings, counted as if the second exit were never taken. */
  const keptBytes = new Float64Array(caches.length);
  /** The peak of the kept and the singles' bytes together. It is noted before they can fall. */
  const peakBytes = new Float64Array(caches.length);
  const evictedBytes = new Float64Array(caches.length);
  /** The `olderSingles` of the last copy to take the first exit. */
  const lastExit = new Float64Array(caches.length);
  /** How many singles are known to have left the duplication region. */
  const singlesLeft = new Int32Array(caches.length);
  const sums = new Float64Array(2 * caches.length);

  const unlink = (copy: number): void => {
    const before = older[copy];
    const after = newer[copy];
    newer[before] = after;
    older[after] = before;
  };

  const append = (head: number, copy: number): void => {
    const newest = older[head];
    older[copy] = newest;
    newer[copy] = head;
    newer[newest] = copy;
    older[head] = copy;
  };

  /** The second exit. */
  const evict = (cache: number): void => {
    const head = (cache << 1) | 1;
    const peak = Math.max(peakBytes[cache], keptBytes[cache] + singleBytes[cache]);
    const excess = peak - capacityBytes[cache];
    let evicted = evictedBytes[cache];
    let oldest = newer[head];
    for (; evicted + olderSingles[oldest] < excess; oldest = newer[oldest]) {
      evicted += sizeBytes[oldest];
      exclusive[objectOf[oldest]] = NONE;
    }
    evictedBytes[cache] = evicted;
    newer[head] = oldest;
    older[oldest] = head;
  };

  /** The newest end of an exclusive region lies after the singles that have taken the first exit. */
  const refreshExclusive = (copy: number): void => {
    const cache = cacheOf[copy];
    const totals = caches[cache].singleTotals;
    const atLeast = Math.max(lastExit[cache], singleBytes[cache] - roomBytes[cache]);
    let left = singlesLeft[cache];
    while (left + 16 < totals.length && totals[left + 16] < atLeast) left += 16;
    while (totals[left] < atLeast) left++;
    singlesLeft[cache] = left;
    olderSingles[copy] = totals[left];
    unlink(copy);
    append((cache << 1) | 1, copy);
  };

  function run(): void {
    for (let request = 0; request < copyOf.length; request++) {
      const copy = copyOf[request];
      let cache: number;
      let singles: number;
      let room: number;
      let kept: number;
      let before: number;
      if (copy < 0) {
        cache = ~copy;
        before = singleBytes[cache];
        singleBytes[cache] = singles = before + amount[request];
        room = roomBytes[cache];
        if (singles - olderSingles[newer[cache << 1]] <= room) continue;
        kept = keptBytes[cache];
        before += kept;
      } else {
        cache = cacheOf[copy];
        singles = singleBytes[cache];
        if (inRegion[copy] === 1) {
          unlink(copy);
          append(cache << 1, copy);
          olderSingles[copy] = singles;
          continue;
        }

        const object = objectOf[copy];
        const size = sizeBytes[copy];
        if (exclusive[object] !== NONE) evict(cacheOf[exclusive[object]]);
        const holder = exclusive[object];
        kept = keptBytes[cache];
        before = kept + singles;
        if (holder === copy) {
          unlink(copy);
          exclusive[object] = NONE;
        } else {
          if ((holder | regionCopies[object]) === 0) {
            sums[(cache << 1) | 1] += amount[request];
          } else {
            sums[cache << 1] += amount[request];
            // The lowest-numbered holder serves.
            let server = object;
            while (server !== holder && inRegion[server] === 0) server++;
            if (server === holder) {
              refreshExclusive(server);
            } else {
              unlink(server);
              append(cacheOf[server] << 1, server);
              olderSingles[server] = singleBytes[cacheOf[server]];
            }
          }
          if (size > capacityBytes[cache]) continue;
          kept += size;
        }
        append(cache << 1, copy);
        olderSingles[copy] = singles;
        inRegion[copy] = 1;
        regionCopies[object]++;
        room = roomBytes[cache] - size;
      }

      // Arithmetic stands in for a test that the processor could not predict.
      const rise = before - peakBytes[cache];
      peakBytes[cache] += 0.5 * (rise + Math.abs(rise));

      // The first exit.
      const head = cache << 1;
      let leaving = newer[head];
      while (singles - olderSingles[leaving] > room) {
        const next = newer[leaving];
        const object = objectOf[leaving];
        const others = --regionCopies[object];
        inRegion[leaving] = 0;
        room += sizeBytes[leaving];
        lastExit[cache] = olderSingles[leaving];
        if (exclusive[object] !== NONE && others === 0) evict(cacheOf[exclusive[object]]);
        if ((others | exclusive[object]) === 0) {
          append(head | 1, leaving);
          exclusive[object] = leaving;
        } else {
          kept -= sizeBytes[leaving];
        }
        leaving = next;
      }
      newer[head] = leaving;
      older[leaving] = head;
      roomBytes[cache] = room;
      keptBytes[cache] = kept;
    }
  }

  return (limits) => {
    for (const column of [inRegion, regionCopies, exclusive, singlesLeft]) column.fill(0);
    for (const column of [singleBytes, keptBytes, peakBytes, evictedBytes, lastExit])
      column.fill(0);
    for (let head = 0; head < 2 * caches.length; head++) older[head] = newer[head] = head;
    roomBytes.set(limits);
    caches.forEach(({ certainOriginMs }, cache) => sums.set([0, certainOriginMs], 2 * cache));
    run();
    return sums.slice();
  };
}
