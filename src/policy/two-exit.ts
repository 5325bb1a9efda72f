// Two-exit LRU (Hosanagar and Tan, 2012). A cache has one recency order. Its newest L bytes are the
// duplication region, which takes anything. An object leaving that region is dropped if another
// cache holds it (the first exit), and otherwise ages through the exclusive region (the second).
// By hash, the first exit drops whatever has another home, and a miss asks only the home.
import { NO_COPY } from '../cache/cache-group.js';
import type { LruOrder } from '../cache/lru.js';
import { resized } from '../support/columns.js';
import { defaultHomeParameters, homes } from './homes.js';
import { choice, sharePerCache } from './parameters.js';
import { definePolicy, type Site } from './policy.js';
import { exactUpdateBytes } from './summaries.js';
import { FROM_ORIGIN, missedAt, servedBy } from './verdict.js';

/** L, for a cache of R bytes. */
export function duplicationBytes(dup: number, capacityBytes: number): number {
  // 0.29 × 50 is a half, though in binary it falls just short of one.
  return Math.round(Number((dup * capacityBytes).toPrecision(15)));
}

/** How a cache learns what the others hold. */
interface Coordination {
  /** The verdict on a local miss. */
  ask(cache: number, object: number): number;
  /** Whether a copy may pass the first exit. */
  keeps(cache: number, copy: number): boolean;
  /** A request has made a cache take or drop this many copies. */
  changed(cache: number, copies: number): void;
}

/** The directory is always current, so every change is sent to every peer. */
function byDirectory({ group, network }: Site): Coordination {
  group.onLoss((copy) => {
    const cache = group.cacheOf(copy);
    if (network.stateOf(cache) === 'up') network.announce(cache, exactUpdateBytes(1));
  });
  return {
    ask(cache, object) {
      const served = network.nearestCopy(cache, object);
      if (served === NO_COPY) return FROM_ORIGIN;
      network.fetch(cache, group.cacheOf(served), object);
      return servedBy(group.cacheOf(served));
    },
    keeps: (_, copy) => !group.isDuplicate(copy),
    changed: (cache, copies) => network.announce(cache, exactUpdateBytes(copies)),
  };
}

function byHash(site: Site): Coordination {
  const { group, network } = site;
  const homeOf = homes(site, defaultHomeParameters(group.caches));
  return {
    ask(cache, object) {
      const home = homeOf(object);
      if (home === cache) return FROM_ORIGIN;
      if (group.find(home, object) === NO_COPY) {
        network.fetchInVain(cache, home, object);
        return missedAt(home);
      }
      network.fetch(cache, home, object);
      return servedBy(home);
    },
    keeps: (cache, copy) => homeOf(group.objectOf(copy)) === cache,
    changed: () => undefined,
  };
}

export const twoExit = definePolicy({
  name: 'two-exit',
  help: 'LRU that keeps duplicates only in the newest part of each cache',
  parameters: {
    dup: sharePerCache('the share of a cache that may hold duplicates', 0.5),
    by: choice('the rest keeps what no other cache holds, or what has its home here', [
      'directory',
      'hash',
    ]),
  },
  refuses({ evict, storage }) {
    const other = evict.find((rule) => rule !== 'lru');
    if (other !== undefined) return `is defined on lru, and cannot use ${other}`;
    return storage === 'squid-memory'
      ? 'makes room by its own rules, and cannot use squid-memory'
      : undefined;
  },
  start(site, { dup, by }) {
    const { group } = site;
    const { capacityBytes, sizeBytes, usedBytes, evictions } = group;
    const order = group.order as LruOrder;
    const coordination = by === 'hash' ? byHash(site) : byDirectory(site);
    const limits = capacityBytes.map((bytes, cache) => duplicationBytes(dup[cache], bytes));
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

    /** Puts a cache's newest copy in the region, and takes both exits. */
    function enterRegion(cache: number, copy: number, object: number): void {
      if (copy >= inRegion.length) inRegion = resized(inRegion, 2 * copy);
      inRegion[copy] = 1;
      if (regionBytes[cache] === 0) oldest[cache] = copy;
      regionBytes[cache] += sizeBytes[object];

      while (regionBytes[cache] > limits[cache]) {
        const leaving = oldest[cache];
        leaveRegion(cache, leaving);
        if (!coordination.keeps(cache, leaving)) group.evict(leaving);
      }
      while (usedBytes[cache] > capacityBytes[cache]) group.evict(order.victim(cache));
    }

    group.onLoss((copy) => inRegion[copy] === 1 && leaveRegion(group.cacheOf(copy), copy));

    return (cache, object) => {
      let copy = group.find(cache, object);
      let verdict = servedBy(cache);
      const isNew = copy === NO_COPY;
      if (isNew) {
        verdict = coordination.ask(cache, object);
        if (sizeBytes[object] > capacityBytes[cache]) return verdict;
        copy = group.add(cache, object);
      } else {
        if (inRegion[copy] === 1) leaveRegion(cache, copy);
        group.use(copy);
      }
      const evicted = evictions[cache];
      enterRegion(cache, copy, object);
      const changes = Number(isNew) + evictions[cache] - evicted;
      if (changes > 0) coordination.changed(cache, changes);
      return verdict;
    };
  },
});
