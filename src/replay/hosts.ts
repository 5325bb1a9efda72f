// A policy may keep a second cache on a given cache's host. The two go down together, a hop between
// them costs nothing, and results show them as one cache.
import type { CacheShape, Router } from '../policy/policy.js';
import { FROM_ORIGIN, lastAskedOf, servedBy, serverOf } from '../policy/verdict.js';

/** By cache: the one that results book it to. */
export const hostsOf = (shapes: readonly CacheShape[]): Int32Array =>
  Int32Array.from(shapes, ({ host }, cache) => host ?? cache);

/** Gives verdicts in terms of hosts. A second cache is always the first that a request is sent to. */
export function byHost(route: Router, hostOf: Int32Array): Router {
  if (hostOf.every((host, cache) => host === cache)) return route;
  return (cache, object, request) => {
    const verdict = route(cache, object, request);
    const asked = lastAskedOf(verdict);
    const host = hostOf[asked];
    if (host === asked) return verdict;
    if (host !== cache) return verdict - asked + host;
    return serverOf(verdict) < 0 ? FROM_ORIGIN : servedBy(cache);
  };
}

/** Adds each second cache's amount to its host's. */
export function sumByHost(amounts: Float64Array, hostOf: Int32Array): Float64Array {
  const sums = new Float64Array(amounts.length);
  amounts.forEach((amount, cache) => (sums[hostOf[cache]] += amount));
  return sums;
}
