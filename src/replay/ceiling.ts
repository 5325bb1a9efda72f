import type { Trace } from '../trace/trace.js';
import type { Layout } from './layout.js';

/** What one infinite cache shared by all clients reaches on the measured requests. */
export interface Ceiling {
  hitRatio: number;
  byteHitRatio: number;
  latency: number;
}

/** No policy does better: only the first request for an object goes to the origin. */
export function ceiling(trace: Trace, { cacheOf, measuredFrom }: Layout): Ceiling {
  const { object, sizeBytes, originTimeMs } = trace;
  const seen = new Uint8Array(sizeBytes.length);
  // Index 0 sums the misses, and index 1 the hits.
  const [requests, bytes, times] = [0, 1, 2].map(() => new Float64Array(2));
  for (let i = 0; i < object.length; i++) {
    const id = object[i];
    if (i >= measuredFrom[cacheOf[i]]) {
      requests[seen[id]]++;
      bytes[seen[id]] += sizeBytes[id];
      times[seen[id]] += originTimeMs[id];
    }
    seen[id] = 1;
  }
  return {
    hitRatio: requests[1] / (requests[0] + requests[1]),
    byteHitRatio: bytes[1] / (bytes[0] + bytes[1]),
    latency: times[0] / (times[0] + times[1]),
  };
}
