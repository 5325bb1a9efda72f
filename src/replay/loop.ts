// The one replay loop. A policy serves each request, and the loop counts the verdicts.
import { CacheGroup } from '../cache/cache-group.js';
import type { EvictionRule } from '../cache/eviction.js';
import { type Router, wastedHopsOf } from '../policy/policy.js';
import type { ParsedPolicy } from '../policy/spec.js';
import type { Trace } from '../trace/trace.js';
import type { Layout } from './layout.js';
import { Ledger, type Tally } from './tally.js';

export interface Replayed {
  /** By request, if they were asked for. */
  verdicts?: Int32Array;
  tally: Tally;
  // By cache
  /** Copies given up since the cache's warm-up ended. */
  evictions: Float64Array;
  storedBytes: Float64Array;
  duplicateBytes: Float64Array;
  /** Whether the cache ever had to give up a copy. */
  filled: boolean[];
}

/** Requests are served and then counted a block at a time, which keeps both loops short and hot. */
const BLOCK = 2048;

/** Returns the bits of all the verdicts together. */
function serve(
  route: Router,
  cacheOf: Uint16Array,
  object: Int32Array,
  start: number,
  verdicts: Int32Array,
): number {
  let bits = 0;
  for (let i = 0; i < verdicts.length; i++) {
    bits |= verdicts[i] = route(cacheOf[(start + i) | 0], object[(start + i) | 0]);
  }
  return bits;
}

export function runLoop(
  trace: Trace,
  layout: Layout,
  { policy, parameters }: ParsedPolicy,
  eviction: EvictionRule,
  keepVerdicts = false,
): Replayed {
  const { cacheOf, capacityBytes, measuredFrom } = layout;
  const group = new CacheGroup(capacityBytes, trace.sizeBytes, eviction);
  const route = policy.start(group, parameters, trace);
  const ledger = new Ledger(trace, layout);
  const verdicts = keepVerdicts ? new Int32Array(cacheOf.length) : undefined;
  const buffer = new Int32Array(BLOCK);
  let done = 0;
  const serveUpTo = (end: number): void => {
    while (done < end) {
      const block = buffer.subarray(0, end - done);
      ledger.allow(wastedHopsOf(serve(route, cacheOf, trace.object, done, block)));
      ledger.record(done, block);
      verdicts?.set(block, done);
      done += block.length;
    }
  };

  const inWarmup = new Float64Array(group.caches);
  for (const cache of [...measuredFrom.keys()].sort((a, b) => measuredFrom[a] - measuredFrom[b])) {
    serveUpTo(measuredFrom[cache]);
    inWarmup[cache] = group.evictions[cache];
  }
  serveUpTo(trace.object.length);

  return {
    verdicts,
    tally: ledger.tally(),
    evictions: group.evictions.map((count, cache) => count - inWarmup[cache]),
    storedBytes: group.usedBytes,
    duplicateBytes: group.duplicateBytes(),
    filled: Array.from(group.evictions, (count) => count > 0),
  };
}
