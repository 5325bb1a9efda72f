import { sum } from '../support/collections.js';
import { REQUEST } from '../trace/http.js';
import type { Trace } from '../trace/trace.js';
import type { Demand, Measured } from './tally.js';

const WHOLE = REQUEST.whole;
const INSISTS = REQUEST.reload | REQUEST.revalidate;

/** What one infinite cache shared by all clients reaches on the measured requests. */
export interface Ceiling {
  hitRatio: number;
  byteHitRatio: number;
  latency: number;
}

/** The requests, bytes and origin time of the measured requests that must miss. */
function sureMisses(trace: Trace, { cacheOf, measuredFrom }: Measured): number[] {
  const { object, sizeBytes, originTimeMs, http } = trace;
  // A bit for each object, so that it stays in the processor's cache.
  const stored = new Int32Array((sizeBytes.length >> 5) + 1);
  let [requests, bytes, ms] = [0, 0, 0];
  for (let i = 0; i < object.length; i++) {
    const id = object[i];
    const facts = http === undefined ? WHOLE : http.facts[i];
    if ((stored[id >> 5] >> id) & 1 && (facts & INSISTS) === 0) continue;
    if (facts & WHOLE) stored[id >> 5] |= (http === undefined ? 1 : http.storable[id]) << id;
    if (i < measuredFrom[cacheOf[i]]) continue;
    requests++;
    bytes += http === undefined ? sizeBytes[id] : http.sentBytes[i];
    ms += originTimeMs[id];
  }
  return [requests, bytes, ms];
}

/**
 * No policy does better: only the first request for an object goes to the origin. Under a proxy, so
 * do all until one can store it, and those whose clients insist. Nothing goes stale here, since the
 * runs that share a layout may differ in `--ttl`.
 */
export function ceiling(trace: Trace, measured: Measured, demands: readonly Demand[]): Ceiling {
  const [misses, missBytes, missMs] = sureMisses(trace, measured);
  const total = (amount: (demand: Demand) => number): number => sum(demands.map(amount));
  const requests = total(({ times }) => sum(times.counts));
  const bytes = total((demand) => demand.bytes);
  const ms = total(({ times }) => sum(times.values.map((value, i) => value * times.counts[i])));
  return {
    hitRatio: (requests - misses) / requests,
    byteHitRatio: (bytes - missBytes) / (bytes || 1),
    latency: missMs / ms,
  };
}
