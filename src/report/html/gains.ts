// What each cache gains by cooperating, against standing alone.
import { IN_LIST, select } from '../../store/select.js';
import type { Store } from '../../store/store.js';
import type { Score } from './contest.js';

export interface Gain {
  cache: number;
  /** The share of its latency alone that it saves; below 0 it is mistreated. */
  gain: number;
}

/** Means over the seeds. Empty for a policy that is not compared with standing alone. */
export function gainsOf(store: Store, { results }: Score): Gain[] {
  return select<Gain>(
    store,
    `SELECT cache, 1 - sum(latency) / sum(latency_alone) AS gain FROM run_cache_delays
     WHERE run_id ${IN_LIST} AND peer_delay = ? AND latency_alone IS NOT NULL
     GROUP BY cache HAVING sum(latency_alone) > 0 ORDER BY cache`,
    JSON.stringify(results.map(({ runId }) => runId)),
    results[0].peerDelay,
  );
}
