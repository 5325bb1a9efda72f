// Stored runs of a sample, as the page shows them: weighted to stand for the whole log.
import type { SampledFigure } from '../../replay/sampling/estimates.js';
import type { Sampling } from '../../run/result.js';
import { IN_LIST, select, type StoredRun } from '../../store/select.js';
import type { Reader } from '../../store/types.js';
import type { Estimated } from '../estimate-table.js';

export interface WeightedRun extends StoredRun {
  /** Missing for a run on a whole log, and for one that was stored without them. */
  estimates?: Estimated;
}

type Row = Record<string, number | null> & { peerDelay: string; whole: string };

function figureIn(row: Row, name: string): SampledFigure | null {
  const value = row[`estimated${name[0].toUpperCase()}${name.slice(1)}`];
  return value === null
    ? null
    : { value, low: row[`${name}Low`] ?? 0, high: row[`${name}High`] ?? 0 };
}

export function weighted(store: Reader, runs: StoredRun[]): WeightedRun[] {
  const ids = JSON.stringify(runs.map(({ runId }) => runId));
  const stored = select<Row>(store, `SELECT * FROM run_estimates WHERE run_id ${IN_LIST}`, ids);
  const rows = new Map(stored.map((row) => [`${row.runId} ${row.peerDelay}`, row]));
  return runs.map((run) => {
    const row = rows.get(`${run.runId} ${run.peerDelay}`);
    if (row === undefined) return run;
    const { requests, bytes, latency, line } = JSON.parse(row.whole) as Sampling['whole'];
    const scaled = (count: number | null, whole: number, own: number): number | null =>
      count && (count * whole) / (own || 1);
    const ofMisses = (count: number | null): number | null =>
      scaled(count, requests.origin, run.originRequests);
    return Object.assign(run, {
      estimates: {
        hitRatio: figureIn(row, 'hitRatio') as SampledFigure,
        byteHitRatio: figureIn(row, 'byteHitRatio'),
        latency: figureIn(row, 'latency'),
      },
      latency,
      latencyBase: line?.base ?? null,
      latencyPerDelay: line?.perDelay ?? null,
      latencyPerMs: line?.perMs ?? null,
      ...{
        localRequests: requests.local,
        peerRequests: requests.peer,
        originRequests: requests.origin,
      },
      ...{ localBytes: bytes.local, peerBytes: bytes.peer, originBytes: bytes.origin },
      revalidatedRequests: ofMisses(run.revalidatedRequests),
      uncacheableRequests: ofMisses(run.uncacheableRequests),
      httpOriginRequests: ofMisses(run.httpOriginRequests),
      httpOriginBytes: scaled(run.httpOriginBytes, bytes.origin, run.originBytes),
    });
  });
}
