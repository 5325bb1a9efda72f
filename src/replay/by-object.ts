// Outcomes for each of the most requested objects.
import { outcomeOf } from '../policy/verdict.js';
import { occurrences } from '../support/columns.js';
import { idsSortedBy } from '../support/sort.js';
import type { Trace } from '../trace/trace.js';
import type { Layout } from './layout.js';
import { type ByOutcome, OUTCOMES } from './outcomes.js';

export interface ObjectResult {
  /** 1 for the most requested in the whole trace. Of two with as many requests, the earlier comes first. */
  rank: number;
  sizeBytes: number;
  /** Its measured requests. */
  requests: ByOutcome;
}

/** The trace's objects, from the most requested down. */
export function byPopularity({ object, counts }: Trace): number[] {
  return [...idsSortedBy({ values: occurrences(object, counts.objects), descending: true })];
}

export function objectResults(
  trace: Trace,
  { cacheOf, measuredFrom }: Layout,
  verdicts: Int32Array,
  count: number,
): ObjectResult[] {
  const ranked = byPopularity(trace).slice(0, count);
  const rankOf = new Int32Array(trace.counts.objects);
  const results = ranked.map((object, i) => ({
    rank: (rankOf[object] = i + 1),
    sizeBytes: trace.sizeBytes[object],
    requests: { local: 0, peer: 0, origin: 0 },
  }));
  for (let i = 0; i < verdicts.length; i++) {
    const rank = rankOf[trace.object[i]];
    if (rank > 0 && i >= measuredFrom[cacheOf[i]])
      results[rank - 1].requests[OUTCOMES[outcomeOf(verdicts[i], cacheOf[i])]]++;
  }
  return results;
}
