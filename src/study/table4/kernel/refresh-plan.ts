// The work that every replay of one layout under `refresh=server` has in common, done once. Each
// episode counts as an object of its own. One with a single request is a "single": a sure miss whose
// copy only takes up room. Every other copy gets a number, so a replay never has to look for it.
import type { Layout } from '../../../replay/layout.js';
import { sharedColumn } from '../../../support/columns.js';
import type { Trace } from '../../../trace/trace.js';
import { markEpisodes } from './episodes.js';
import { findRefreshEpisodes } from './refresh-episodes.js';

/** Plain data on shared memory, so that threads use one copy. */
export interface RefreshPlan {
  caches: {
    capacityBytes: number;
    /** Measured origin time: of all requests, and of the singles. */
    totalMs: number;
    certainOriginMs: number;
    /** The running total of the bytes of the singles that it stores, starting with 0. */
    singleTotals: Float64Array;
  }[];
  /** By request: the requesting cache's copy, or for a single the complement of the cache's number. */
  copy: Int32Array;
  /** By request: a single's stored bytes, and otherwise the origin time, which is 0 during warm-up. */
  amount: Float64Array;
  /**
   * By copy. The first numbers, two for each cache, are left free for the heads of its regions. An
   * object's copies are numbered in the order of their caches, and it is known by the first of them.
   */
  copies: { object: Int32Array; cache: Uint16Array; sizeBytes: Float64Array };
}

/** Sorts requests by a whole number below `keys`, and keeps the order of those with equal ones. */
function sortedBy(requests: Int32Array, keyOf: ArrayLike<number>, keys: number): Int32Array {
  const starts = new Int32Array(keys + 1);
  for (const request of requests) starts[keyOf[request] + 1]++;
  for (let key = 0; key < keys; key++) starts[key + 1] += starts[key];
  const sorted = new Int32Array(requests.length);
  for (const request of requests) sorted[starts[keyOf[request]]++] = request;
  return sorted;
}

function numberCopies(trace: Trace, layout: Layout): Pick<RefreshPlan, 'copy' | 'copies'> {
  const { cacheOf, capacityBytes } = layout;
  const episodeOf = findRefreshEpisodes(trace, layout);
  const isRepeated = markEpisodes(episodeOf, () => true);
  const repeated = episodeOf.map((_, time) => time).filter((time) => isRepeated[time] === 1);
  const byCache = sortedBy(repeated, cacheOf, capacityBytes.length);
  const sorted = sortedBy(byCache, episodeOf, episodeOf.length);

  const copy = sharedColumn(Int32Array, cacheOf.length);
  cacheOf.forEach((cache, time) => (copy[time] = ~cache));
  let count = 2 * capacityBytes.length;
  sorted.forEach((time, at) => {
    const last = sorted[at - 1];
    if (episodeOf[time] !== episodeOf[last] || cacheOf[time] !== cacheOf[last]) count++;
    copy[time] = count - 1;
  });

  const copies = {
    object: sharedColumn(Int32Array, count),
    cache: sharedColumn(Uint16Array, count),
    sizeBytes: sharedColumn(Float64Array, count),
  };
  let object = 0;
  sorted.forEach((time, at) => {
    if (episodeOf[time] !== episodeOf[sorted[at - 1]]) object = copy[time];
    copies.object[copy[time]] = object;
    copies.cache[copy[time]] = cacheOf[time];
    copies.sizeBytes[copy[time]] = trace.sizeBytes[trace.object[time]];
  });
  return { copy, copies };
}

export function planRefreshKernel(trace: Trace, layout: Layout): RefreshPlan {
  const { cacheOf, capacityBytes, measuredFrom } = layout;
  const { copy, copies } = numberCopies(trace, layout);
  const singles = new Int32Array(capacityBytes.length);
  for (const each of copy) if (each < 0) singles[~each]++;
  const caches = Array.from(capacityBytes, (bytes, cache) => ({
    capacityBytes: bytes,
    totalMs: 0,
    certainOriginMs: 0,
    singleTotals: sharedColumn(Float64Array, singles[cache] + 1),
  }));

  const amount = sharedColumn(Float64Array, copy.length);
  const seen = new Int32Array(caches.length);
  trace.object.forEach((id, time) => {
    const cache = cacheOf[time];
    const plan = caches[cache];
    const costMs = time >= measuredFrom[cache] ? trace.originTimeMs[id] : 0;
    plan.totalMs += costMs;
    if (copy[time] >= 0) {
      amount[time] = costMs;
      return;
    }
    plan.certainOriginMs += costMs;
    amount[time] = trace.sizeBytes[id] <= plan.capacityBytes ? trace.sizeBytes[id] : 0;
    const at = seen[cache]++;
    plan.singleTotals[at + 1] = plan.singleTotals[at] + amount[time];
  });
  return { caches, copy, amount, copies };
}
