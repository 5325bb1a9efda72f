// The work that every two-exit replay of one layout has in common, done once. Unwatched requests
// (see episodes.ts) only fill the caches, at a rate that is known in advance, so they are reduced to
// running totals. The watched ones are all that the kernel replays.
import type { Layout } from '../../../replay/layout.js';
import { sharedColumn } from '../../../support/columns.js';
import { LIMITS } from '../../../support/limits.js';
import type { Trace } from '../../../trace/trace.js';
import { findEpisodes } from './episodes.js';
import { NEVER, type OwnRequests, ownRequests } from './own-requests.js';

/** Watched requests count from 1. Number 0 is in no cache and is never in doubt. */
export const NO_REQUEST = 0;

/** The watched requests, in trace order. Each episode counts as an object of its own. */
export interface Watched {
  objects: number;
  object: Int32Array;
  /** An episode's first request is a sure miss, and is among the certain bytes and times. */
  isFirst: Uint8Array;
  cache: Uint16Array;
  time: Int32Array;
  sizeBytes: Float64Array;
  /** The origin time, or 0 during warm-up. */
  costMs: Float64Array;
  /** The time up to which this request's copy is sure not to be evicted. */
  safeUntil: Int32Array;
  /** The cache's unwatched bytes that are older than this request's copy for good. */
  olderBytes: Float64Array;
}

export interface CachePlan {
  capacityBytes: number;
  own: OwnRequests;
  /** The cache's watched requests, and their own positions: -1 for an object too large to store. */
  watched: Int32Array;
  watchedPosition: Int32Array;
  /** The bytes that the cache is certain to take in, by episodes' first requests, over the whole trace. */
  certainBytes: number;
  /** Measured origin time: of all requests, and of those that are certain to miss. */
  totalMs: number;
  certainOriginMs: number;
}

/** Plain data on shared memory, so that threads use one copy. */
export interface KernelPlan {
  caches: CachePlan[];
  watched: Watched;
  /** By time: the certain bytes that the requesting cache has taken in before this request. */
  certainBefore: Float64Array;
}

export function planKernel(trace: Trace, layout: Layout): KernelPlan {
  const { object, sizeBytes, originTimeMs } = trace;
  const { cacheOf, capacityBytes, measuredFrom } = layout;
  const own = ownRequests(trace, layout);
  const { episodeOf, isWatched, safeUntil } = findEpisodes(trace, layout, own);

  const counts = new Int32Array(own.length);
  isWatched.forEach((flag, time) => (counts[cacheOf[time]] += flag));
  const length = counts.reduce((total, count) => total + count, 1);
  const watched: Watched = {
    objects: 0,
    object: sharedColumn(Int32Array, length),
    isFirst: sharedColumn(Uint8Array, length),
    cache: sharedColumn(Uint16Array, length),
    time: sharedColumn(Int32Array, length),
    sizeBytes: sharedColumn(Float64Array, length),
    costMs: sharedColumn(Float64Array, length),
    safeUntil: sharedColumn(Int32Array, length),
    olderBytes: sharedColumn(Float64Array, length),
  };
  watched.cache[NO_REQUEST] = LIMITS.caches;
  watched.safeUntil[NO_REQUEST] = NEVER;
  const caches: CachePlan[] = own.map((requests, cache) => ({
    capacityBytes: capacityBytes[cache],
    own: requests,
    watched: sharedColumn(Int32Array, counts[cache]),
    watchedPosition: sharedColumn(Int32Array, counts[cache]),
    certainBytes: 0,
    totalMs: 0,
    certainOriginMs: 0,
  }));

  const certainBefore = sharedColumn(Float64Array, object.length);
  const watchedIds = new Int32Array(isWatched.length);
  const seen = caches.map(() => ({ positions: 0, watched: 0, olderBytes: 0 }));
  for (let time = 0, request = 1; time < object.length; time++) {
    const id = object[time];
    const cache = cacheOf[time];
    const plan = caches[cache];
    const size = sizeBytes[id];
    const position = size <= plan.capacityBytes ? seen[cache].positions++ : -1;
    const costMs = time >= measuredFrom[cache] ? originTimeMs[id] : 0;
    plan.totalMs += costMs;
    certainBefore[time] = plan.certainBytes;
    const isFirst = episodeOf[time] === time;
    if (isFirst) plan.certainOriginMs += costMs;
    if (isFirst && position >= 0) plan.certainBytes += size;

    if (isWatched[time]) {
      watched.object[request] = (watchedIds[episodeOf[time]] ||= ++watched.objects) - 1;
      watched.isFirst[request] = Number(isFirst);
      watched.cache[request] = cache;
      watched.time[request] = time;
      watched.sizeBytes[request] = size;
      watched.costMs[request] = costMs;
      watched.safeUntil[request] = safeUntil[time];
      watched.olderBytes[request] = seen[cache].olderBytes;
      plan.watchedPosition[seen[cache].watched] = position;
      plan.watched[seen[cache].watched++] = request++;
      continue;
    }
    if (position < 0) continue;
    // A run of local hits is one copy, which comes in at the first request and lies at the last.
    // Until then it counts as newer than it is. That evicts nothing early: the copy is sure to be
    // hit, so it fits in the cache with everything that is really newer.
    const hitAgain = safeUntil[time] === NEVER && plan.own.next[position] !== NEVER;
    if (!hitAgain) seen[cache].olderBytes += size;
  }
  return { caches, watched, certainBefore };
}
