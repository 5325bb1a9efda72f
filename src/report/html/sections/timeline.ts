import { IN_LIST, select } from '../../../store/select.js';
import type { Store } from '../../../store/store.js';
import { type Figures, gallery } from '../charts/figures.js';
import { type Candidate, type Comparison, sourceOf } from '../comparisons.js';
import type { Markup } from '../markup.js';
import type { StoredResult } from '../records.js';

/** A longer timeline has its intervals joined, so that no request is left out. */
const MOST_STEPS = 50;

const UNITS = [
  ['days', 86_400],
  ['hours', 3600],
  ['minutes', 60],
] as const;

interface Step {
  seconds: number;
  requests: number;
  bytes: number;
}

function stepsOf(store: Store, runs: StoredResult[]): Step[] {
  if (runs.length === 0) return [];
  return select<Step>(
    store,
    `SELECT min(seconds) AS seconds,
       100.0 * sum(local_requests + peer_requests) / sum(requests) AS requests,
       100.0 * sum(local_bytes + peer_bytes) / sum(bytes) AS bytes
     FROM (
       SELECT *, ntile(${MOST_STEPS}) OVER (PARTITION BY run_id ORDER BY seconds) AS step
       FROM timeline WHERE run_id ${IN_LIST}
     ) AS intervals
     GROUP BY step HAVING sum(intervals.requests) > 0 ORDER BY step`,
    JSON.stringify(runs.map(({ runId }) => runId)),
  );
}

/** A candidate's newest run for each seed, among those whose intervals match. */
function timedRuns({ results, focus }: Comparison, { scores }: Candidate): StoredResult[] {
  const [score] = scores.values();
  const [{ policy, evict }] = score.results;
  const timed = results.filter(
    (run) => run.interval !== null && run.policy === policy && run.evict === evict,
  );
  const model = timed.find(({ peerDelay }) => peerDelay === focus.peerDelay) ?? timed.at(0);
  const alike = timed.filter(
    (run) => run.peerDelay === model?.peerDelay && run.interval === model.interval,
  );
  return [...new Map(alike.reverse().map((run) => [run.seed, run])).values()];
}

export function timelineSection(
  store: Store,
  figures: Figures,
  comparison: Comparison,
): Markup | undefined {
  const lines = comparison.drawn.map((candidate) => ({
    ...candidate,
    steps: stepsOf(store, timedRuns(comparison, candidate)),
  }));
  if (lines.every(({ steps }) => steps.length === 0)) return undefined;
  const span = Math.max(...lines.map(({ steps }) => steps.at(-1)?.seconds ?? 0));
  const [unit, seconds] = UNITS.find(([, length]) => span >= 3 * length) ?? ['seconds', 1];
  return gallery(
    (['requests', 'bytes'] as const).map((by) =>
      figures.xy({
        name: `${by}-over-time`,
        title: `Local and peer hits, by ${by}`,
        source: sourceOf(comparison),
        x: { label: `Time since the first request (${unit})` },
        y: { label: `Hit ratio (% of ${by})`, zero: true },
        series: lines.map(({ steps, ...line }) => ({
          ...line,
          points: steps.map((step) => ({ x: step.seconds / seconds, y: step[by] })),
        })),
      }),
    ),
  );
}
