// Object sharing (Kesidis et al., 2019). Each proxy has an LRU list in one physical store, and an
// object's length is split among the lists that hold it. A list miss takes the origin's time even
// if the store has the object, so that proxies learn nothing about each other.
import { type CacheGroup, NO_COPY } from '../../../cache/cache-group.js';
import { sum } from '../../../support/collections.js';
import { LIMITS } from '../../../support/limits.js';
import { bytesOrNone, choice, eachCache, nonNegative, positive } from '../../parameters.js';
import { definePolicy, type Site } from '../../policy.js';
import { SharedService } from './service.js';
import { FROM_ORIGIN, servedBy } from '../../verdict.js';

const REMEMBERED_REQUESTS = 65_536;

function isListedElsewhere(lists: CacheGroup, proxy: number, object: number): boolean {
  const first = lists.firstCopy(object);
  return first !== NO_COPY && (lists.cacheOf(first) !== proxy || lists.isDuplicate(first));
}

/**
 * A cheat repeats its own earlier requests, to keep hot what no other list would pay for. It is
 * granted a knowledge of the other lists that a real one could only guess at.
 */
function cheating(
  { group, random, network }: Site,
  service: SharedService,
  rates: readonly number[],
): {
  sent: number[];
  after(proxy: number, object: number): void;
} {
  const pasts = rates.map((): number[] => []);
  const [seen, owed, sent] = [0, 1, 2].map(() => rates.map(() => 0));
  return {
    sent,
    after(proxy, object) {
      if (rates[proxy] === 0) return;
      const past = pasts[proxy];
      past[seen[proxy]++ % REMEMBERED_REQUESTS] = object;
      for (owed[proxy] += rates[proxy]; owed[proxy] >= 1; owed[proxy]--) {
        const mock = past[random.below(past.length)];
        if (isListedElsewhere(group, proxy, mock)) continue;
        service.request(proxy, mock, true);
        sent[proxy] += Number(network.isMeasuring(proxy));
      }
    },
  };
}

export const shared = definePolicy({
  name: 'shared',
  help: 'an LRU list for each proxy, over one physical store',
  parameters: {
    charge: choice("holders split an object's length, or each pays it all", ['split', 'full']),
    overbook: positive("the lists' total size over the store's", 1),
    rate: eachCache(bytesOrNone("a proxy's bytes a second (default none)")),
    burst: eachCache(
      bytesOrNone("its bucket's depth (default: a second's worth, or the largest object)"),
    ),
    excess: choice('what becomes of a request that finds too few tokens', ['queue', 'block']),
    mock: eachCache(nonNegative('mock requests that a proxy tries for each real one', 0, 1000)),
  },
  refuses({ evict, storage, ttl, proxy, admit, bound }, { rate, burst, mock }) {
    if (admit !== undefined) return 'stores by its own rules, and cannot use --admit';
    if (bound && sum(mock) > 0)
      return 'fetches objects unasked under mock=, and cannot then use --bound';
    if (proxy) return 'has one store whose objects never expire, and cannot use --proxy';
    const other = [...evict, storage].find((name) => name !== 'lru' && name !== 'bytes');
    if (other !== undefined) return `is defined on lru and bytes, and cannot use ${other}`;
    if (evict.length > LIMITS.sharedLists) return `takes at most ${LIMITS.sharedLists} lists`;
    if (burst.some((bytes) => bytes !== null) && rate.every((bytes) => bytes === null))
      return 'needs rate= with burst=';
    return ttl ? 'has no expiry, and cannot use --ttl' : undefined;
  },
  start(site, { charge, overbook, rate, burst, excess, mock }) {
    const { group } = site;
    // A sample has only its share of the traffic.
    const scaled = (bytes: number | null): number | null =>
      bytes && bytes * site.trace.input.rules.sample;
    const settings = {
      storeBytes: Math.round(sum(group.capacityBytes) / overbook),
      split: charge === 'split',
      rates: rate.map(scaled),
      bursts: burst.map(scaled),
      queues: excess === 'queue',
    };
    const service = new SharedService(site, group, settings);
    // What cheating gains is measured against the same system with honest proxies.
    const honest = sum(mock) > 0 ? new SharedService(site, site.emptyTwin(), settings) : undefined;
    const cheats = cheating(site, service, mock);

    site.onEnd(() => {
      const storedBytes = service.storedBytes();
      return {
        holdings: { storedBytes, duplicateBytes: new Float64Array(group.caches) },
        details: service.groupDetails(),
        cacheDetails: service.books.map(({ hits }, proxy) => ({
          ...service.proxyDetails(proxy),
          ...(honest && {
            mockRequests: cheats.sent[proxy],
            hitsGained: hits - honest.books[proxy].hits,
          }),
        })),
      };
    });

    return (proxy, object) => {
      const isHit = service.request(proxy, object);
      honest?.request(proxy, object);
      cheats.after(proxy, object);
      return isHit ? servedBy(proxy) : FROM_ORIGIN;
    };
  },
});
