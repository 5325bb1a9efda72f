// The one replay loop. A policy serves each request; the loop keeps the verdicts, and everything
// is measured from them afterwards.
import { CacheGroup } from '../cache/cache-group.js';
import type { EvictionRule } from '../cache/eviction.js';
import type { Router } from '../policy/policy.js';
import type { ParsedPolicy } from '../policy/spec.js';
import type { Trace } from '../trace/trace.js';
import type { Layout } from './layout.js';

export interface Replayed {
  /** By request. */
  verdicts: Int32Array;
  // By cache
  /** Copies given up since the cache's warm-up ended. */
  evictions: Float64Array;
  storedBytes: Float64Array;
  duplicateBytes: Float64Array;
  /** Whether the cache ever had to give up a copy. */
  filled: boolean[];
}

function serve(
  route: Router,
  cacheOf: Uint16Array,
  object: Int32Array,
  verdicts: Int32Array,
  start: number,
  end: number,
): void {
  for (let i = start; i < end; i++) verdicts[i] = route(cacheOf[i], object[i]);
}

export function runLoop(
  trace: Trace,
  layout: Layout,
  { policy, parameters }: ParsedPolicy,
  eviction: EvictionRule,
): Replayed {
  const { cacheOf, capacityBytes, measuredFrom } = layout;
  const group = new CacheGroup(capacityBytes, trace.sizeBytes, eviction);
  const route = policy.start(group, parameters, trace);
  const verdicts = new Int32Array(cacheOf.length);

  const inWarmup = new Float64Array(group.caches);
  let done = 0;
  for (const cache of [...measuredFrom.keys()].sort((a, b) => measuredFrom[a] - measuredFrom[b])) {
    serve(route, cacheOf, trace.object, verdicts, done, (done = measuredFrom[cache]));
    inWarmup[cache] = group.evictions[cache];
  }
  serve(route, cacheOf, trace.object, verdicts, done, verdicts.length);

  return {
    verdicts,
    evictions: group.evictions.map((count, cache) => count - inWarmup[cache]),
    storedBytes: group.usedBytes,
    duplicateBytes: group.duplicateBytes(),
    filled: Array.from(group.evictions, (count) => count > 0),
  };
}
