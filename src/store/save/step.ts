// Stores what a step of a sweep has made, and notes the stored runs that it uses again.
import type { Database } from 'better-sqlite3';
import { boundColumns } from '../../run/bounds.js';
import { runFingerprint } from '../../run/identity.js';
import type { ReplayResult } from '../../run/replay.js';
import type { RunKey, StepOptions } from '../../study/sweep/store.js';
import type { Table4Result } from '../../study/table4/table4.js';
import { VERSION } from '../../support/version.js';
import type { Trace } from '../../trace/trace.js';
import { discardCheckpoint } from '../checkpoints.js';
import { indexSetups } from '../setups.js';
import { type ColumnValues, type Insert, inserter } from './insert.js';
import { saveWarnings } from './messages.js';
import { saveRuns } from './runs.js';
import { traceId } from './trace.js';
import { fingerprintOf, saveExperiment } from './experiment.js';
import { copiesOf, labelsOfTable } from '../stored.js';

function experimentOf(
  db: Database,
  insert: Insert,
  trace: Trace,
  { step, label }: StepOptions,
): number {
  const row = { trace_id: traceId(db, insert, trace), fingerprint: step, version: VERSION };
  const begun = db
    .prepare<ColumnValues, number>(
      `SELECT id FROM experiments
       WHERE (fingerprint, trace_id, version) = (@fingerprint, @trace_id, @version)`,
    )
    .pluck()
    .get(row);
  return (
    begun ??
    insert('experiments', { ...row, command: 'sweep', label, created_at: new Date().toISOString() })
  );
}

function addRuns(
  db: Database,
  trace: Trace,
  { runs, warnings }: ReplayResult,
  options: StepOptions,
): void {
  const insert = inserter(db);
  const id = experimentOf(db, insert, trace, options);
  const isReused = db.prepare(
    'SELECT 1 FROM reused_runs WHERE (experiment_id, run_id, peer_delay) = (?, ?, ?)',
  );
  /** Whether the run is stored. If so, the experiment has it from now on, and once. */
  const adopt = (run: RunKey): boolean => {
    const copies = copiesOf(db, run);
    if (copies.length === 0) return false;
    const has = copies.some(
      ({ runId, experimentId }) => experimentId === id || isReused.get(id, runId, run.peerDelay),
    );
    if (!has) {
      insert('reused_runs', {
        experiment_id: id,
        run_id: copies[0].runId,
        peer_delay: run.peerDelay,
      });
    }
    return true;
  };
  options.skipped?.forEach(adopt);
  const fresh = runs.filter(
    (run) =>
      !adopt({
        fingerprint: runFingerprint(trace, run, run.delayMatrix),
        peerDelay: run.peerDelay,
      }),
  );
  // The bound is no part of a run's identity, so a run that was stored without it gets it now.
  const setBound = db.prepare(
    `UPDATE runs SET (bound_latency, bound_hit_ratio, bound_byte_hit_ratio) =
       (@bound_latency, @bound_hit_ratio, @bound_byte_hit_ratio) WHERE fingerprint = @fingerprint`,
  );
  for (const run of runs.filter(({ bound }) => bound))
    setBound.run({
      ...boundColumns(run),
      fingerprint: runFingerprint(trace, run, run.delayMatrix),
    });
  saveRuns(insert, trace, id, fresh);
  saveWarnings(db, id, [...trace.input.warnings, ...warnings]);
  indexSetups(db, id);
}

/** Looks under the write lock, so that two sweeps at once store nothing twice. */
export function saveMissing(
  db: Database,
  trace: Trace,
  result: ReplayResult | Table4Result,
  options: StepOptions,
): void {
  db.transaction(() => {
    if (!('rows' in result)) return addRuns(db, trace, result, options);
    const fingerprint = fingerprintOf(trace, result);
    if (labelsOfTable(db, fingerprint).length > 0) discardCheckpoint(db, fingerprint);
    else saveExperiment(db, trace, result, { label: options.label });
  }).exclusive();
}
