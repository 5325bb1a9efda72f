// How much memory replays need. Every result stays on the heap until the last replay has ended.
import { sum } from '../support/collections.js';
import { requireHeap, requireWithin } from '../support/limits.js';
import { formatCount, plural } from '../support/text.js';

/** One or more passes over the trace with the same number of caches. */
export interface ReplaySize {
  caches: number;
  replays: number;
  /** Of all those replays together: one for each at each of its delays. */
  results: number;
  intervals?: number;
  /** Those that get results of their own. */
  objects?: number;
}

/** Fitted to the largest live heap that `node --trace-gc --heap-growing-percent=10` shows for
 * `--threads 1`, on Node 20 and x86-64. Results from other threads take less. */
const HEAP_BYTES = {
  result: 1000,
  cacheInResult: 440,
  replay: 2500,
  cacheInReplay: 700,
  interval: 260,
  /** Only during a replay, of which a thread has one under way. */
  cacheAtWork: 2600,
};

const FEWER_RESULTS = 'Give fewer caches, delays, seeds or other values.';

export function replayBytes(sizes: readonly ReplaySize[]): number {
  const kept = sizes.map(
    ({ caches, replays, results, intervals = 0, objects = 0 }) =>
      results * (HEAP_BYTES.result + caches * HEAP_BYTES.cacheInResult) +
      replays *
        (HEAP_BYTES.replay +
          caches * HEAP_BYTES.cacheInReplay +
          (intervals + objects) * HEAP_BYTES.interval),
  );
  return sum(kept) + mostCaches(sizes) * HEAP_BYTES.cacheAtWork;
}

function mostCaches(sizes: readonly ReplaySize[]): number {
  return sizes.reduce((most, { caches }) => Math.max(most, caches), 0);
}

export function checkReplaySize(sizes: readonly ReplaySize[]): void {
  const results = sum(sizes.map((size) => size.results));
  requireWithin(
    'results',
    results,
    (count) => `These options make ${count} results, one for each run at each delay`,
    'Give fewer delays, seeds or other values.',
  );
  const timeline = sizes.find(({ intervals }) => intervals)?.intervals;
  requireHeap(
    replayBytes(sizes),
    `${plural(results, 'result')} for up to ${plural(mostCaches(sizes), 'cache')}` +
      (timeline ? ` and ${formatCount(timeline)} intervals` : ''),
    timeline ? `Give a longer --interval, or fewer caches and runs.` : FEWER_RESULTS,
  );
}
