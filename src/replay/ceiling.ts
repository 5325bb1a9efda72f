import type { Trace } from '../trace/trace.js';

/** What one infinite cache shared by all clients reaches on the measured requests. */
export interface Ceiling {
  hitRatio: number;
  byteHitRatio: number;
  latency: number;
}

/** Requests, bytes and origin time: of the objects' first requests, and then of the later ones. */
function addUp(trace: Trace, cacheOf: Uint16Array, measuredFrom: Int32Array): Float64Array {
  const { object, sizeBytes, originTimeMs } = trace;
  const seen = new Uint8Array(sizeBytes.length);
  const sums = new Float64Array(6);
  for (let i = 0; i < object.length; i++) {
    const id = object[i];
    const at = 3 * seen[id];
    seen[id] = 1;
    if (i < measuredFrom[cacheOf[i]]) continue;
    sums[at]++;
    sums[at + 1] += sizeBytes[id];
    sums[at + 2] += originTimeMs[id];
  }
  return sums;
}

/** No policy does better: only the first request for an object goes to the origin. */
export function ceiling(trace: Trace, cacheOf: Uint16Array, measuredFrom: Int32Array): Ceiling {
  const [misses, missBytes, missMs, hits, hitBytes, hitMs] = addUp(trace, cacheOf, measuredFrom);
  return {
    hitRatio: hits / (misses + hits),
    byteHitRatio: hitBytes / (missBytes + hitBytes),
    latency: missMs / (missMs + hitMs),
  };
}
