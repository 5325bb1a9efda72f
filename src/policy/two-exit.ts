// Two-exit LRU (Hosanagar and Tan, 2012). A cache has one recency order. Its newest L bytes are the
// duplication region, which takes anything. An object leaving that region is dropped if another
// cache holds it (the first exit), and otherwise ages through the exclusive region (the second).
import { NO_COPY } from '../cache/cache-group.js';
import type { LruOrder } from '../cache/lru.js';
import { sharePerCache } from './parameters.js';
import { definePolicy, FROM_ORIGIN, servedBy } from './policy.js';

/** L, for a cache of R bytes. */
export function duplicationBytes(dup: number, capacityBytes: number): number {
  // 0.29 × 50 is a half, though in binary it falls just short of one.
  return Math.round(Number((dup * capacityBytes).toPrecision(15)));
}

export const twoExit = definePolicy({
  name: 'two-exit',
  help: 'LRU that keeps duplicates only in the newest part of each cache',
  parameters: { dup: sharePerCache('the share of a cache that may hold duplicates', 0.5) },
  evictions: ['lru'],
  start(group, { dup }) {
    const { capacityBytes, sizeBytes, usedBytes } = group;
    const order = group.order as LruOrder;
    const limits = capacityBytes.map((bytes, cache) => duplicationBytes(dup[cache], bytes));
    const regionBytes = new Float64Array(group.caches);
    /** Each duplication region's oldest copy, while the region is not empty. */
    const oldest = new Int32Array(group.caches);
    /** An object's copy in an exclusive region. There is at most one, as a second is dropped. */
    const exclusive = new Int32Array(sizeBytes.length);

    function enterRegion(cache: number, copy: number, object: number): void {
      if (regionBytes[cache] === 0) oldest[cache] = copy;
      regionBytes[cache] += sizeBytes[object];

      while (regionBytes[cache] > limits[cache]) {
        const leaving = oldest[cache];
        oldest[cache] = order.newer(leaving);
        regionBytes[cache] -= sizeBytes[group.objectOf(leaving)];
        if (group.isDuplicate(leaving)) group.evict(leaving);
        else exclusive[group.objectOf(leaving)] = leaving;
      }
      while (usedBytes[cache] > capacityBytes[cache]) {
        const victim = order.victim(cache);
        exclusive[group.objectOf(victim)] = NO_COPY;
        group.evict(victim);
      }
    }

    return (cache, object) => {
      const own = group.find(cache, object);
      if (own === NO_COPY) {
        const served = group.lowestCopy(object);
        const verdict = served === NO_COPY ? FROM_ORIGIN : servedBy(group.cacheOf(served));
        if (sizeBytes[object] <= capacityBytes[cache]) {
          enterRegion(cache, group.add(cache, object), object);
        }
        return verdict;
      }
      if (exclusive[object] === own) {
        exclusive[object] = NO_COPY;
        group.use(own);
        enterRegion(cache, own, object);
      } else {
        if (oldest[cache] === own && order.newer(own) !== cache) oldest[cache] = order.newer(own);
        group.use(own);
      }
      return servedBy(cache);
    };
  },
});
