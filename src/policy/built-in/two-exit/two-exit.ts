// Two-exit LRU (Hosanagar and Tan, 2012). A cache has one recency order. Its newest L bytes are the
// duplication region, which takes anything. An object leaving that region is dropped if another
// cache holds it (the first exit), and otherwise ages through the exclusive region (the second).
// By hash, the first exit drops whatever has another home, and a miss asks only the home.
import { NO_COPY } from '../../../cache/cache-group.js';

import { defaultHomeParameters, homes } from '../../hash/homes.js';
import { choice, eachCache, share } from '../../parameters.js';
import { definePolicy, type Site } from '../../policy.js';
import { exactUpdateBytes } from '../summary/summaries.js';
import { duplicationBytes, twoExitOrder } from './order.js';
import { FROM_ORIGIN, missedAt, servedBy } from '../../verdict.js';

/** Whether serving a peer counts as a use of the serving copy. The paper does not say. */
export const REFRESH_RULES = ['none', 'server'] as const;
export type RefreshRule = (typeof REFRESH_RULES)[number];

/** Told of each copy that serves a peer. */
type OnServe = (copy: number) => void;

/** How a cache learns what the others hold. */
interface Coordination {
  /** The verdict on a local miss. */
  ask(cache: number, object: number, onServe?: OnServe): number;
  /** Whether a copy may pass the first exit. */
  keeps: (cache: number, copy: number) => boolean;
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
    ask(cache, object, onServe) {
      const served = network.nearestCopy(cache, object);
      if (served === NO_COPY) return FROM_ORIGIN;
      network.fetch(cache, group.cacheOf(served), object);
      onServe?.(served);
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
    ask(cache, object, onServe) {
      const home = homeOf(object);
      if (home === cache) return FROM_ORIGIN;
      const served = group.find(home, object);
      if (served === NO_COPY) {
        network.fetchInVain(cache, home, object);
        return missedAt(home);
      }
      network.fetch(cache, home, object);
      onServe?.(served);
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
    dup: eachCache(share('the share of a cache that may hold duplicates', 0.5)),
    by: choice(
      'what a cache keeps beyond that share: objects that no other cache holds, or those hashed to it',
      ['directory', 'hash'],
    ),
    refresh: {
      ...choice('whether serving a peer counts as a use of the copy', REFRESH_RULES),
      unrecorded: 'none',
    },
  },
  refuses({ evict, storage }) {
    const other = evict.find((rule) => rule !== 'lru');
    if (other !== undefined) return `is defined on lru, and cannot use ${other}`;
    return storage === 'squid-memory'
      ? 'makes room by its own rules, and cannot use squid-memory'
      : undefined;
  },
  makesRoom: true,
  start(site, { dup, by, refresh }) {
    const { group } = site;
    const { capacityBytes, sizeBytes, evictions } = group;
    const coordination = by === 'hash' ? byHash(site) : byDirectory(site);
    const limits = capacityBytes.map((bytes, cache) => duplicationBytes(dup[cache], bytes));
    const order = twoExitOrder(group, limits, coordination.keeps);
    const { toFront } = order;
    const onServe = refresh === 'server' ? order.refresh : undefined;

    return (cache, object) => {
      const own = group.find(cache, object);
      const verdict = own === NO_COPY ? coordination.ask(cache, object, onServe) : servedBy(cache);
      if (sizeBytes[object] > capacityBytes[cache]) return verdict;
      const evicted = evictions[cache];
      if (!toFront(cache, object, own)) return verdict;
      const changes = Number(own === NO_COPY) + evictions[cache] - evicted;
      if (changes > 0) coordination.changed(cache, changes);
      return verdict;
    };
  },
});
