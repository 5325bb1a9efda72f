// The work that every two-exit replay of one layout has in common, done once.
//
// Whatever the duplication levels are, a copy is not evicted before plain LRU would evict it, and it
// is gone once the cache has since taken its own size in objects that can never be dropped. For most
// objects those two bounds decide every request, and no two caches can hold them at once. Such
// objects only fill the caches, at a rate that is known in advance. The others are "watched", and
// are all that the kernel replays.
import type { Layout } from '../replay/layout.js';
import { sharedColumn } from '../support/columns.js';
import type { Trace } from '../trace/trace.js';
import { leaveTimes, NEVER, type OwnRequests, ownRequests } from './own-requests.js';

/** The requests for watched objects, in trace order. */
export interface Watched {
  objects: number;
  object: Int32Array;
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
  /** The unwatched bytes that the cache takes in over the whole trace. */
  unwatchedBytes: number;
  /** Measured origin time: of all requests, and of the unwatched ones that go to the origin. */
  totalMs: number;
  unwatchedOriginMs: number;
}

/** Plain data on shared memory, so that threads use one copy. */
export interface KernelPlan {
  caches: CachePlan[];
  watched: Watched;
  /** By time: the unwatched bytes that the requesting cache has taken in before this request. */
  unwatchedBefore: Float64Array;
}

/** By time: when the request's copy leaves an LRU list of the cache's size, if only some objects weigh. */
function lifetimes(
  trace: Trace,
  layout: Layout,
  own: OwnRequests[],
  weighs: (object: number) => boolean,
): Int32Array {
  // An object that is too large is gone at once.
  const until = new Int32Array(trace.object.length).map((_, time) => time);
  own.forEach((requests, cache) => {
    const { time, sizeBytes } = requests;
    const bytes = sizeBytes.map((size, position) =>
      weighs(trace.object[time[position]]) ? size : 0,
    );
    const leaves = new Int32Array(time.length);
    leaveTimes(requests, bytes, layout.capacityBytes[cache], leaves);
    leaves.forEach((leave, position) => (until[time[position]] = leave));
  });
  return until;
}

interface Certainties {
  /** By object. */
  isWatched: Uint8Array;
  /** By time, and true only of unwatched objects. */
  isLocal: Uint8Array;
  safeUntil: Int32Array;
}

function findCertainties(trace: Trace, layout: Layout, own: OwnRequests[]): Certainties {
  const { object, counts } = trace;
  const { cacheOf } = layout;
  const eachRepeat = (visit: (time: number, last: number) => void): void => {
    const latest = new Int32Array(counts.objects).fill(-1);
    for (let time = 0; time < object.length; time++) {
      if (latest[object[time]] >= 0) visit(time, latest[object[time]]);
      latest[object[time]] = time;
    }
  };

  const isShared = new Uint8Array(counts.objects);
  eachRepeat((time, last) => (isShared[object[time]] |= Number(cacheOf[time] !== cacheOf[last])));
  const safeUntil = lifetimes(trace, layout, own, () => true);
  const isWatched = new Uint8Array(counts.objects).fill(1);
  const isLocal = new Uint8Array(object.length);
  // An unwatched object is never dropped either, so a second round has tighter bounds.
  for (let round = 0; round < 2; round++) {
    const goneBy = lifetimes(trace, layout, own, (id) => !(isShared[id] & isWatched[id]));
    isWatched.fill(0);
    eachRepeat((time, last) => {
      if (cacheOf[time] === cacheOf[last] && safeUntil[last] === NEVER) isLocal[time] = 1;
      else if (time <= goneBy[last]) isWatched[object[time]] = 1;
    });
  }
  return { isWatched, isLocal, safeUntil };
}

export function planKernel(trace: Trace, layout: Layout): KernelPlan {
  const { object, sizeBytes, originTimeMs } = trace;
  const { cacheOf, capacityBytes, measuredFrom } = layout;
  const own = ownRequests(trace, layout);
  const { isWatched, isLocal, safeUntil } = findCertainties(trace, layout, own);

  const counts = new Int32Array(own.length);
  object.forEach((id, time) => (counts[cacheOf[time]] += isWatched[id]));
  const length = counts.reduce((total, count) => total + count);
  const watched: Watched = {
    objects: 0,
    object: sharedColumn(Int32Array, length),
    cache: sharedColumn(Uint16Array, length),
    time: sharedColumn(Int32Array, length),
    sizeBytes: sharedColumn(Float64Array, length),
    costMs: sharedColumn(Float64Array, length),
    safeUntil: sharedColumn(Int32Array, length),
    olderBytes: sharedColumn(Float64Array, length),
  };
  const caches: CachePlan[] = own.map((requests, cache) => ({
    capacityBytes: capacityBytes[cache],
    own: requests,
    watched: sharedColumn(Int32Array, counts[cache]),
    watchedPosition: sharedColumn(Int32Array, counts[cache]),
    unwatchedBytes: 0,
    totalMs: 0,
    unwatchedOriginMs: 0,
  }));

  const unwatchedBefore = sharedColumn(Float64Array, object.length);
  const watchedIds = new Int32Array(isWatched.length);
  const seen = caches.map(() => ({ positions: 0, watched: 0, olderBytes: 0 }));
  for (let time = 0, request = 0; time < object.length; time++) {
    const id = object[time];
    const cache = cacheOf[time];
    const plan = caches[cache];
    const size = sizeBytes[id];
    const position = size <= plan.capacityBytes ? seen[cache].positions++ : -1;
    const costMs = time >= measuredFrom[cache] ? originTimeMs[id] : 0;
    plan.totalMs += costMs;
    unwatchedBefore[time] = plan.unwatchedBytes;

    if (isWatched[id]) {
      watched.object[request] = (watchedIds[id] ||= ++watched.objects) - 1;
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
    if (!isLocal[time]) plan.unwatchedOriginMs += costMs;
    if (position < 0) continue;
    // A run of local hits is one copy, which comes in at the first request and lies at the last.
    // Until then it counts as newer than it is. That evicts nothing early: the copy is sure to be
    // hit, so it fits in the cache with everything that is really newer.
    if (!isLocal[time]) plan.unwatchedBytes += size;
    const hitAgain = safeUntil[time] === NEVER && plan.own.next[position] !== NEVER;
    if (!hitAgain) seen[cache].olderBytes += size;
  }
  return { caches, watched, unwatchedBefore };
}
