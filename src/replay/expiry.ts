// A fixed time to live. As in HTTP, a copy's age counts from the origin's reply, so a copy of a
// peer's copy expires with it. An expired copy frees its room at once, and is not revalidated.
import { NO_COPY } from '../cache/cache-group.js';
import type { Router, Site } from '../policy/policy.js';
import { serverOf } from '../policy/verdict.js';
import { resized } from '../support/columns.js';

export function withExpiry(route: Router, { group, clock, trace }: Site, ttlMs: number): Router {
  clock.require('--ttl');
  /** By copy, the request at which the origin sent it. */
  let born = new Int32Array(0);
  const made: number[] = [];
  group.observe({
    grow: (limit) => void (born = resized(born, limit)),
    added: (_, copy) => void made.push(copy),
    removed: () => undefined,
  });

  // Copies expire in the order of those requests, so a second clock that trails the first finds them.
  let trailing = 0;
  let trailingMs = trace.timeMs[0];
  function expireBefore(request: number): void {
    while (trailing < request && trailingMs + ttlMs <= clock.nowMs) {
      for (let copy = group.firstCopy(trace.object[trailing]); copy !== NO_COPY;) {
        const next = group.nextCopy(copy);
        if (born[copy] === trailing) group.lose(copy);
        copy = next;
      }
      trailingMs = Math.max(trailingMs, trace.timeMs[++trailing]);
    }
  }

  return (cache, object, request) => {
    expireBefore(request);
    const verdict = route(cache, object, request);
    if (made.length === 0) return verdict;
    const source = serverOf(verdict) < 0 ? NO_COPY : group.find(serverOf(verdict), object);
    const birth = source === NO_COPY ? request : born[source];
    for (let copy; (copy = made.pop()) !== undefined;) born[copy] = birth;
    return verdict;
  };
}
