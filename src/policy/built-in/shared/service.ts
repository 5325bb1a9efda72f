// A shared store behind each proxy's token bucket, and the books on both.
import { type CacheGroup, NO_COPY } from '../../../cache/cache-group.js';
import { sum } from '../../../support/collections.js';
import type { Details, Site } from '../../policy.js';
import { SharedStore } from './store.js';
import { TokenBucket } from './token-bucket.js';

export interface ServiceSettings {
  storeBytes: number;
  split: boolean;
  /** By proxy; null is no limit. */
  rates: (number | null)[];
  bursts: (number | null)[];
  queues: boolean;
}

const newBooks = (): Record<
  | 'requests'
  | 'hits'
  | 'storeHits'
  | 'orphanHits'
  | 'blocked'
  | 'queued'
  | 'waitMs'
  | 'longestWaitMs'
  | 'queueLengths'
  | 'longestQueue',
  number
> => ({
  requests: 0,
  hits: 0,
  storeHits: 0,
  orphanHits: 0,
  blocked: 0,
  queued: 0,
  waitMs: 0,
  longestWaitMs: 0,
  queueLengths: 0,
  longestQueue: 0,
});

export class SharedService {
  readonly store: SharedStore;
  readonly books: ReturnType<typeof newBooks>[];
  private readonly buckets: (TokenBucket | undefined)[];
  private peakBytes = 0;
  private summedBytes = 0;

  constructor(
    private readonly site: Site,
    lists: CacheGroup,
    private readonly settings: ServiceSettings,
  ) {
    const { storeBytes, split, rates, bursts, queues } = settings;
    this.store = new SharedStore(lists, storeBytes, split);
    this.books = rates.map(newBooks);
    const largest = site.trace.sizeBytes.reduce((a, b) => Math.max(a, b));
    this.buckets = rates.map((rate, proxy) =>
      rate === null
        ? undefined
        : new TokenBucket(rate, bursts[proxy] ?? Math.max(rate, largest), queues),
    );
    if (rates.some((rate) => rate !== null)) site.clock.require('shared:rate');
  }

  /** Whether the proxy's list had the object. A mock request uses tokens, and is not booked. */
  request(proxy: number, object: number, isMock = false): boolean {
    const { site, store } = this;
    const bucket = this.buckets[proxy];
    const waitMs = bucket?.take(site.trace.sizeBytes[object], site.clock.nowMs) ?? 0;
    const found = waitMs === Infinity ? undefined : store.request(proxy, object);
    if (isMock || !site.network.isMeasuring(proxy)) return found === 'list';

    const books = this.books[proxy];
    books.requests++;
    if (found === undefined) books.blocked++;
    if (found === 'list') books.hits++;
    if (found === 'store' || found === 'orphan') books.storeHits++;
    if (found === 'orphan') books.orphanHits++;
    if (bucket !== undefined && found !== undefined) {
      books.queued += Number(waitMs > 0);
      books.waitMs += waitMs;
      books.longestWaitMs = Math.max(books.longestWaitMs, waitMs);
      books.queueLengths += bucket.queueLength;
      books.longestQueue = Math.max(books.longestQueue, bucket.queueLength);
    }
    this.peakBytes = Math.max(this.peakBytes, store.listedBytes);
    this.summedBytes += store.listedBytes;
    return found === 'list';
  }

  /** Each list's part of the physical bytes, split evenly among an object's holders. */
  storedBytes(): Float64Array {
    const { lists } = this.store;
    this.store.settle();
    const stored = new Float64Array(lists.caches);
    for (const copy of lists.allCopies()) {
      const object = lists.objectOf(copy);
      // Whole bytes, with the remainder handed out one by one, so that the parts add up.
      let [holders, rank] = [0, 0];
      for (
        let other = lists.firstCopy(object);
        other !== NO_COPY;
        other = lists.nextCopy(other), holders++
      ) {
        if (other === copy) rank = holders;
      }
      stored[lists.cacheOf(copy)] += Math.floor((lists.sizeBytes[object] + rank) / holders);
    }
    return stored;
  }

  groupDetails(): Details {
    const total = (key: 'requests' | 'storeHits' | 'orphanHits'): number =>
      sum(this.books.map((books) => books[key]));
    return {
      storeHits: total('storeHits'),
      orphanHits: total('orphanHits'),
      storeBytes: this.settings.storeBytes,
      meanListedBytes: this.summedBytes / total('requests') || 0,
      peakListedBytes: this.peakBytes,
      orphanBytes: this.store.orphanBytes,
      forcedEvictions: this.store.forcedEvictions,
    };
  }

  proxyDetails(proxy: number): Details {
    const {
      requests,
      storeHits,
      blocked,
      queued,
      waitMs,
      longestWaitMs,
      queueLengths,
      longestQueue,
    } = this.books[proxy];
    if (this.buckets[proxy] === undefined) return { storeHits };
    if (!this.settings.queues) return { storeHits, blocked };
    const mean = (amount: number): number => amount / requests || 0;
    return {
      storeHits,
      queued,
      meanWaitMs: mean(waitMs),
      longestWaitMs,
      meanQueue: mean(queueLengths),
      longestQueue,
    };
  }
}
