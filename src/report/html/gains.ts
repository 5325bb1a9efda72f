// What each cache gains by cooperating, against standing alone.
import { IN_LIST, select } from '../../store/select.js';
import type { Store } from '../../store/store.js';
import { distinct, groupsOf } from '../../support/collections.js';
import { formatCount, plural } from '../../support/text.js';
import type { Score } from './comparisons.js';

export interface Gain {
  seed: number;
  cache: number;
  /** The share of its latency alone that it saves; below 0 it is mistreated. */
  gain: number;
}

/**
 * One for each seed and cache: a cache has other clients under each seed, and a mean would hide a
 * loss. Empty for a policy that is not compared with standing alone.
 */
export function gainsOf(store: Store, { results }: Score): Gain[] {
  return select<Gain>(
    store,
    `SELECT seed, cache, 1 - latency / latency_alone AS gain
     FROM run_cache_delays JOIN runs ON runs.id = run_id
     WHERE run_id ${IN_LIST} AND peer_delay = ? AND latency_alone > 0 ORDER BY seed, cache`,
    JSON.stringify(results.map(({ runId }) => runId)),
    results[0].peerDelay,
  );
}

/** Who is mistreated, as in "2 of 4 caches" or "up to 1 of 4 caches, in 2 of 10 seeds". */
export function describeLosers(gains: readonly Gain[]): string | undefined {
  const seeds = groupsOf(gains, ({ seed }) => seed);
  const losers = seeds.map((own) => own.filter(({ gain }) => gain < 0).length).filter(Boolean);
  if (losers.length === 0) return undefined;
  const caches = plural(distinct(gains.map(({ cache }) => cache)).length, 'cache');
  const most = `${formatCount(Math.max(...losers))} of ${caches}`;
  if (seeds.length === 1) return most;
  return `${distinct(losers).length > 1 ? 'up to ' : ''}${most}, in ${losers.length} of ${seeds.length} seeds`;
}
