// Whether the replay can reproduce what the proxy itself logged. The proxy's size is not asked for:
// a copy that was hit after so many bytes had come in shows that the cache was at least that large.
import { learnTraffic } from '../../proxy/learn/learn.js';
import { proxyNamed } from '../../proxy/registry.js';
import { totalOf } from '../../replay/metrics.js';
import { loggedBy } from '../../run/logged.js';
import { indices } from '../../support/collections.js';
import { LIMITS } from '../../support/limits.js';
import { ABORTED_RESULT, type Exchanges, RESULTS } from '../../trace/exchanges.js';
import { type HttpColumns, REQUEST } from '../../trace/http.js';
import type { Trace } from '../../trace/trace.js';
import type { AdvicePlan } from './plan.js';
import { asMeasured, FIRST_SEED, type Replayer } from './replays.js';

export interface Trust {
  /** The room for objects that each logged cache seems to have had. */
  sizeBytes: number;
  /** Shares of requests that were served from a fresh local copy. */
  loggedHits: number;
  replayedHits: number;
}

/** Not the very longest stay, since a few copies outlive their turn. */
const QUANTILE = 0.99;
/** The estimate is too high where a disk overflowed or was not LRU, so sizes around it are tried too. */
const OTHER_SIZES = { smaller: [0.7, 0.5, 0.35, 0.25], larger: [1.2, 1.5, 2] };
const NEAR = 0.01;
const FOUND: readonly number[] = [
  RESULTS.hit,
  RESULTS.memoryHit,
  RESULTS.unmodified,
  RESULTS.stale,
];

/** A cache for each file, unless the files follow each other in time, as one proxy's rotated logs do. */
function loggedCaches({ source, input }: Trace): number {
  let turns = 0;
  for (let i = 1; i < source.length; i++) if (source[i] !== source[i - 1]) turns++;
  return turns >= 2 * input.files.length ? input.files.length : 1;
}

/** `trace` is the learnt one, which knows what was stored. */
function loggedSize(
  trace: Trace,
  { result }: Exchanges,
  caches: number,
): { size: number; largest: number } {
  const { logged, storable, facts } = trace.http as HttpColumns;
  const isFound = (i: number): boolean => FOUND.includes(result[logged[i]] & ~ABORTED_RESULT);
  const largest = trace.object.reduce(
    (most, object, i) => (isFound(i) ? Math.max(most, trace.sizeBytes[object]) : most),
    0,
  );
  const stays: number[] = [];
  const lastUse = new Float64Array(trace.counts.objects);
  for (const cache of indices(caches)) {
    lastUse.fill(NaN);
    let inflow = 0;
    for (let i = 0; i < logged.length; i++) {
      if (caches > 1 && trace.source[i] !== cache) continue;
      const object = trace.object[i];
      const bytes = trace.sizeBytes[object];
      if (isFound(i)) {
        if (inflow >= lastUse[object]) stays.push(inflow - lastUse[object]);
      } else if (storable[object] && facts[i] & REQUEST.whole && bytes <= largest) inflow += bytes;
      else continue;
      lastUse[object] = inflow;
    }
  }
  const stay =
    Float64Array.from(stays)
      .sort()
      .at(Math.floor(QUANTILE * stays.length)) ?? 0;
  return { size: Math.ceil(Math.max(stay, largest) / trace.input.rules.sample), largest };
}

/** Null where there is nothing to compare with: the caches are ideal, or the log shows no hits. */
export async function checkTrust(
  trace: Trace,
  { proxy, variant }: AdvicePlan,
  replay: Replayer,
): Promise<Trust | null> {
  if (proxy === undefined) return null;
  const logged = loggedBy(trace, true);
  const caches = loggedCaches(trace);
  if (!logged || trace.exchanges === undefined || caches > LIMITS.adviceCaches) return null;
  const { size, largest } = loggedSize(
    learnTraffic(trace, proxyNamed(proxy).reading, 0, variant).trace,
    trace.exchanges,
    caches,
  );
  const loggedHits = logged.requests.local / totalOf(logged.requests);
  const settings = {
    policy: ['isolated'],
    caches,
    assign: caches > 1 ? 'by-file' : 'round-robin',
    warmup: 0,
    evict: 'lru',
    // The estimate is of the room for objects, whatever the store took for itself.
    storage: 'bytes',
    maxObject: largest,
    ttl: undefined,
    inactive: undefined,
  };
  const at = async (factor: number): Promise<Trust> => {
    const sizeBytes = Math.ceil(factor * size);
    const { runs } = await replay({
      stage: 'checking against the log',
      settings: { ...settings, size: sizeBytes },
      seeds: FIRST_SEED,
    });
    // Under `--sample`, the logged hits are the sample's too.
    const { requests } = asMeasured(runs[0]);
    return { sizeBytes, loggedHits, replayedHits: requests.local / totalOf(requests) };
  };
  const gap = ({ replayedHits }: Trust): number => replayedHits - loggedHits;
  let best = await at(1);
  for (const factor of gap(best) > 0 ? OTHER_SIZES.smaller : OTHER_SIZES.larger) {
    if (Math.abs(gap(best)) < NEAR) break;
    const next = await at(factor);
    if (Math.abs(gap(next)) >= Math.abs(gap(best))) break;
    best = next;
  }
  return best;
}
