// The two exits. A cache has one recency order, whose newest L bytes are the duplication region.
import { type CacheGroup, NO_COPY } from '../../../cache/cache-group.js';
import type { LruOrder } from '../../../cache/eviction/lru.js';
import { resized } from '../../../support/columns.js';

/** L, for a cache of R bytes. */
export function duplicationBytes(dup: number, capacityBytes: number): number {
  // 0.29 × 50 is a half, though in binary it falls just short of one.
  return Math.round(Number((dup * capacityBytes).toPrecision(15)));
}

export interface TwoExitOrder {
  /**
   * Brings an object, which must fit, to the front of a cache and takes both exits. `own` is the
   * cache's copy, if it has one. Returns false if the group would not take the object.
   */
  toFront: (cache: number, object: number, own: number) => boolean;
  /** Moves a copy to the newest end of the region that it is in. No bytes change, so nothing exits. */
  refresh: (copy: number) => void;
}

/** `keeps` says whether a copy passes the first exit. */
export function twoExitOrder(
  group: CacheGroup,
  limits: Float64Array,
  keeps: (cache: number, copy: number) => boolean,
): TwoExitOrder {
  const { capacityBytes, sizeBytes, usedBytes } = group;
  const order = group.order as LruOrder;
  const regionBytes = new Float64Array(group.caches);
  /** Each duplication region's oldest copy, while the region is not empty. */
  const oldest = new Int32Array(group.caches);
  /** By copy: 1 in the duplication region, 0 in the exclusive region. */
  let inRegion = new Uint8Array(0);

  function leaveRegion(cache: number, copy: number): void {
    if (oldest[cache] === copy) oldest[cache] = order.newer(copy);
    regionBytes[cache] -= sizeBytes[group.objectOf(copy)];
    inRegion[copy] = 0;
  }
  group.onLoss((copy) => inRegion[copy] === 1 && leaveRegion(group.cacheOf(copy), copy));

  function refresh(copy: number): void {
    const cache = group.cacheOf(copy);
    if (inRegion[copy] === 0 && regionBytes[cache] > 0) {
      // The order is a ring, so a copy can be added just before any other, as it is before the head.
      order.removed(cache, copy);
      order.added(oldest[cache], copy);
      return;
    }
    if (oldest[cache] === copy && order.newer(copy) !== cache) oldest[cache] = order.newer(copy);
    group.use(copy);
  }

  function toFront(cache: number, object: number, own: number): boolean {
    const copy = own === NO_COPY ? group.add(cache, object) : own;
    if (copy === NO_COPY) return false;
    if (own !== NO_COPY) {
      if (inRegion[own] === 1) leaveRegion(cache, own);
      group.use(own);
    }
    if (copy >= inRegion.length) inRegion = resized(inRegion, 2 * copy);
    inRegion[copy] = 1;
    if (regionBytes[cache] === 0) oldest[cache] = copy;
    regionBytes[cache] += sizeBytes[object];

    while (regionBytes[cache] > limits[cache]) {
      const leaving = oldest[cache];
      leaveRegion(cache, leaving);
      if (!keeps(cache, leaving)) group.evict(leaving);
    }
    while (usedBytes[cache] > capacityBytes[cache]) group.evict(order.victim(cache));
    return true;
  }

  return { toFront, refresh };
}
