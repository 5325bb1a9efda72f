// Belady's rule (1966): the copy whose next request is furthest away goes. It reads the trace ahead,
// and looks only at the requests that the policy can send to the cache. Such a request may pass
// without using the copy, as when a child cache serves it. So keys are renewed when their requests
// have passed, and not at uses.
import { Heaps } from '../../support/heaps.js';
import type { NamedRule } from './rule.js';

const ALL_CACHES = 0;

export const belady: NamedRule = {
  name: 'belady',
  create(group, run) {
    const { object: requested } = run.trace;
    const never = requested.length;
    /** By object, its first request that was still to come when it was last looked up. */
    const upcoming = new Int32Array(group.sizeBytes.length).fill(never);
    const next = new Int32Array(never);
    for (let request = never - 1; request >= 0; request--) {
      next[request] = upcoming[requested[request]];
      upcoming[requested[request]] = request;
    }
    const now = run.followRequests();
    const furthest = new Heaps(group.caches);
    const soonest = new Heaps(1);
    const cacheOfCopy: number[] = [];

    function nextRequest(cache: number, object: number): number {
      while (upcoming[object] <= now()) upcoming[object] = next[upcoming[object]];
      let request = upcoming[object];
      while (request < never && !run.reaches(request, cache)) request = next[request];
      return request;
    }

    return {
      grow(limit) {
        furthest.grow(limit);
        soonest.grow(limit);
        while (cacheOfCopy.length < limit) cacheOfCopy.push(0);
      },
      admits: () => true,
      added(cache, copy, object) {
        const request = nextRequest(cache, object);
        cacheOfCopy[copy] = cache;
        furthest.add(cache, copy, -request);
        soonest.add(ALL_CACHES, copy, request);
      },
      used: () => undefined,
      removed(cache, copy) {
        furthest.remove(cache, copy);
        soonest.remove(ALL_CACHES, copy);
      },
      victim(cache) {
        for (let copy; soonest.keyOf((copy = soonest.least(ALL_CACHES))) <= now();) {
          const request = nextRequest(cacheOfCopy[copy], group.objectOf(copy));
          furthest.update(cacheOfCopy[copy], copy, -request);
          soonest.update(ALL_CACHES, copy, request);
        }
        return furthest.least(cache);
      },
    };
  },
};
