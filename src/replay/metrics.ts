// A replay's figures, for one cache or for several together.
import type { ByMessage, Traffic } from '../policy/network.js';
import type { HttpCounts } from '../proxy/http/origin.js';
import { distinct, sum } from '../support/collections.js';
import type { ReplayedCache } from './loop.js';
import { type ByOutcome, LOCAL, ORIGIN, PEER } from './outcomes.js';
import type { ResponseTimes } from './response.js';
import type { RequestClass } from './tally.js';

/** What does not depend on the delay. */
export interface Counts extends Omit<Traffic, 'forPeers'> {
  requests: ByOutcome;
  bytes: ByOutcome;
  /** What the origin would have taken for the requests of each outcome. */
  originTimeMs: ByOutcome;
  /** Hops to another cache that did not have the object. */
  detours: number;
  evictions: number;
  /** At the end of the replay, as is the share of them that are surplus copies. */
  storedBytes: number;
  duplicateShare: number;
  /** Requests and queries answered and bytes sent, for clients and for other caches. */
  load: Traffic['forPeers'];
  /** Only under a proxy. */
  http?: HttpCounts;
}

export type Metrics = ResponseTimes & Counts;

export function totalOf(amounts: ByOutcome | ByMessage): number {
  return sum(Object.values(amounts));
}

export function countsOf(caches: readonly ReplayedCache[]): Counts {
  const classes = caches.flatMap((cache) => cache.classes);
  const byOutcome = (amount: (kind: RequestClass) => number): ByOutcome => {
    const of = (outcome: number): number =>
      sum(classes.filter((kind) => kind.outcome === outcome).map(amount));
    return { local: of(LOCAL), peer: of(PEER), origin: of(ORIGIN) };
  };
  const total = (amount: (cache: ReplayedCache) => number): number => sum(caches.map(amount));
  const byMessage = (unit: 'messages' | 'messageBytes'): ByMessage => {
    const of = (kind: keyof ByMessage): number => total(({ traffic }) => traffic[unit][kind]);
    return { query: of('query'), fetch: of('fetch'), update: of('update') };
  };
  const ofHttp = (key: keyof HttpCounts): number => total(({ http }) => http?.[key] ?? 0);
  const requests = byOutcome(({ times }) => times.count);
  const bytes = byOutcome((kind) => kind.bytes);
  const storedBytes = total((cache) => cache.storedBytes);
  return {
    requests,
    bytes,
    originTimeMs: byOutcome(({ times }) => times.sum),
    detours: sum(classes.map(({ times, wastedHops }) => times.count * wastedHops)),
    evictions: total((cache) => cache.evictions),
    storedBytes,
    duplicateShare: storedBytes > 0 ? total((cache) => cache.duplicateBytes) / storedBytes : 0,
    messages: byMessage('messages'),
    messageBytes: byMessage('messageBytes'),
    falseHits: total(({ traffic }) => traffic.falseHits),
    falseMisses: total(({ traffic }) => traffic.falseMisses),
    load: {
      requests: totalOf(requests) + total(({ traffic }) => traffic.forPeers.requests),
      queries: total(({ traffic }) => traffic.forPeers.queries),
      bytes: totalOf(bytes) + total(({ traffic }) => traffic.forPeers.bytes),
    },
    ...(caches.some(({ http }) => http) && {
      http: {
        revalidated: ofHttp('revalidated'),
        uncacheable: ofHttp('uncacheable'),
        originRequests: ofHttp('originRequests'),
        originBytes: ofHttp('originBytes'),
      },
    }),
  };
}

/** The requests that one level of a hierarchy served. */
export interface Level {
  level: number;
  caches: number;
  hits: number;
  hitBytes: number;
}

/** A hit above level 2 has passed one cache in vain for each level between. */
export function levelsOf(caches: readonly ReplayedCache[]): Level[] {
  const served = caches
    .flatMap(({ classes }) => classes)
    .filter(({ outcome }) => outcome !== ORIGIN);
  return distinct(caches.map(({ level }) => level)).map((level) => {
    const here = served.filter(
      ({ outcome, wastedHops }) => level === (outcome === LOCAL ? 1 : wastedHops + 2),
    );
    return {
      level,
      caches: caches.filter((cache) => cache.level === level).length,
      hits: sum(here.map(({ times }) => times.count)),
      hitBytes: sum(here.map(({ bytes }) => bytes)),
    };
  });
}
