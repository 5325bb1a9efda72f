import { REQUEST } from '../trace/http.js';
import type { Trace } from '../trace/trace.js';

/** What one infinite cache shared by all clients reaches on the measured requests. */
export interface Ceiling {
  hitRatio: number;
  byteHitRatio: number;
  latency: number;
}

/** Requests, bytes and origin time: of the requests that must miss, and then of the others. */
function addUp(trace: Trace, cacheOf: Uint16Array, measuredFrom: Int32Array): Float64Array {
  const { object, sizeBytes, originTimeMs, http } = trace;
  const stored = new Uint8Array(sizeBytes.length);
  const sums = new Float64Array(6);
  for (let i = 0; i < object.length; i++) {
    const id = object[i];
    const facts = http === undefined ? REQUEST.whole : http.facts[i];
    const at = facts & (REQUEST.reload | REQUEST.revalidate) ? 0 : 3 * stored[id];
    if (facts & REQUEST.whole) stored[id] = http === undefined ? 1 : http.storable[id];
    if (i < measuredFrom[cacheOf[i]]) continue;
    sums[at]++;
    sums[at + 1] += http === undefined ? sizeBytes[id] : http.sentBytes[i];
    sums[at + 2] += originTimeMs[id];
  }
  return sums;
}

/**
 * No policy does better: only the first request for an object goes to the origin. Under a proxy, so
 * do all until one can store it, and those whose clients insist. Nothing goes stale here, since the
 * runs that share a layout may differ in `--ttl`.
 */
export function ceiling(trace: Trace, cacheOf: Uint16Array, measuredFrom: Int32Array): Ceiling {
  const [misses, missBytes, missMs, hits, hitBytes, hitMs] = addUp(trace, cacheOf, measuredFrom);
  return {
    hitRatio: hits / (misses + hits),
    byteHitRatio: hitBytes / (missBytes + hitBytes || 1),
    latency: missMs / (missMs + hitMs),
  };
}
