// What is certain about a two-exit replay, whatever the duplication levels are.
//
// A copy is not evicted before plain LRU would evict it, and it is gone once its cache has since
// taken in its own size in copies that can never be dropped. When every copy of an object is sure to
// be gone, its next request starts afresh: a new "episode". Most episodes are one miss and some sure
// hits in a single cache. The others are "watched": only their outcomes depend on the levels.
import type { Layout } from '../../../replay/layout.js';
import type { Trace } from '../../../trace/trace.js';
import { leaveTimes, NEVER, type OwnRequests } from './own-requests.js';

/** All by time. An episode is known by the time of its first request. */
export interface Episodes {
  episodeOf: Int32Array;
  isWatched: Uint8Array;
  /** The time up to which a request's copy is sure to stay; NEVER if it is sure to be hit or to last. */
  safeUntil: Int32Array;
}

/** A copy cannot be dropped if one cache has its episode to itself, so each round tightens the next. */
export const ROUNDS = 3;

/** By time: when a request's copy leaves a list of the cache's size, if droppable copies weigh nothing. */
function lifetimes(layout: Layout, own: OwnRequests[], droppable: Uint8Array): Int32Array {
  // An object that is too large to store is gone at once.
  const until = new Int32Array(droppable.length);
  for (let time = 0; time < until.length; time++) until[time] = time;
  own.forEach((requests, cache) => {
    const { time, sizeBytes } = requests;
    const bytes = new Float64Array(time.length);
    const leaves = new Int32Array(time.length);
    for (let at = 0; at < time.length; at++) bytes[at] = droppable[time[at]] ? 0 : sizeBytes[at];
    leaveTimes(requests, bytes, layout.capacityBytes[cache], leaves);
    for (let at = 0; at < time.length; at++) until[time[at]] = leaves[at];
  });
  return until;
}

function splitEpisodes(trace: Trace, own: OwnRequests[], goneBy: Int32Array): Int32Array {
  // A copy that is requested again lives on in the later request.
  for (const { time, next } of own) {
    for (let at = 0; at < time.length; at++) {
      if (goneBy[time[at]] === NEVER && next[at] !== NEVER) goneBy[time[at]] = time[next[at]];
    }
  }
  const { object } = trace;
  const episodeOf = new Int32Array(object.length);
  const current = new Int32Array(trace.counts.objects);
  const aliveUntil = new Int32Array(trace.counts.objects).fill(-1);
  for (let time = 0; time < object.length; time++) {
    const id = object[time];
    if (time > aliveUntil[id]) current[id] = time;
    episodeOf[time] = current[id];
    aliveUntil[id] = Math.max(aliveUntil[id], goneBy[time]);
  }
  return episodeOf;
}

/** By time: whether any request of the same episode passes a test against the one before it. */
export function markEpisodes(
  episodeOf: Int32Array,
  test: (time: number, last: number) => boolean,
): Uint8Array {
  const marked = new Uint8Array(episodeOf.length);
  const latest = new Int32Array(episodeOf.length);
  for (let time = 0; time < episodeOf.length; time++) {
    const episode = episodeOf[time];
    if (episode !== time && test(time, latest[episode])) marked[episode] = 1;
    latest[episode] = time;
  }
  for (let time = 0; time < episodeOf.length; time++) marked[time] = marked[episodeOf[time]];
  return marked;
}

export function findEpisodes(trace: Trace, layout: Layout, own: OwnRequests[]): Episodes {
  const { cacheOf } = layout;
  const changesCache = (time: number, last: number): boolean => cacheOf[time] !== cacheOf[last];
  let episodeOf = splitEpisodes(trace, [], new Int32Array(cacheOf.length).fill(NEVER));
  for (let round = 0; round < ROUNDS; round++) {
    episodeOf = splitEpisodes(
      trace,
      own,
      lifetimes(layout, own, markEpisodes(episodeOf, changesCache)),
    );
  }
  const safeUntil = lifetimes(layout, own, new Uint8Array(cacheOf.length));
  const isWatched = markEpisodes(
    episodeOf,
    (time, last) => changesCache(time, last) || safeUntil[last] !== NEVER,
  );
  return { episodeOf, isWatched, safeUntil };
}
