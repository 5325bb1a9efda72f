// Stores an experiment with its trace.

import type { Database } from 'better-sqlite3';
import type { CurveResult } from '../experiment/curve.js';
import { runFingerprint, table4Fingerprint } from '../experiment/fingerprint.js';
import type { ReplayResult } from '../experiment/replay.js';
import type { RunResult } from '../experiment/run.js';
import type { StepOptions } from '../experiment/sweep/store.js';
import type { Table4Result } from '../experiment/table4/table4.js';
import { VERSION } from '../support/version.js';
import type { Trace } from '../trace/trace.js';
import { discardCheckpoint } from './checkpoints.js';
import { type ColumnValues, type Insert, inserter } from './insert.js';
import { saveRuns } from './save-runs.js';
import { saveSearch } from './save-search.js';
import { traceId } from './save-trace.js';
import { hasTable, labelsOfRun } from './stored.js';
import type { Experiment, SaveOptions } from './types.js';

function saveCurve(insert: Insert, experimentId: number, curve: CurveResult): void {
  for (const { sizeBytes, hitRatio, byteHitRatio } of curve.points) {
    insert('curve_points', {
      experiment_id: experimentId,
      size_bytes: sizeBytes,
      hit_ratio: hitRatio,
      byte_hit_ratio: byteHitRatio,
      exact: Number(sizeBytes >= curve.exactFromBytes),
      max_object_bytes: curve.maxObjectBytes,
    });
  }
}

function fingerprintOf(trace: Trace, { setup, search, rows }: Table4Result): string {
  return table4Fingerprint(
    trace,
    setup,
    search,
    rows.map(({ delay }) => delay),
  );
}

function commandOf(result: Experiment): string {
  if ('points' in result) return 'curve';
  if ('ranking' in result) return 'advise';
  return 'rows' in result ? 'table4' : 'replay';
}

/** Writes an experiment whole or not at all, and returns its id. */
export function saveExperiment(
  db: Database,
  trace: Trace,
  result: Experiment,
  { label }: SaveOptions,
): number {
  const insert = inserter(db);
  const fingerprint = 'rows' in result ? fingerprintOf(trace, result) : null;
  const save = db.transaction(() => {
    const experimentId = insert('experiments', {
      trace_id: traceId(db, insert, trace),
      command: commandOf(result),
      label: label ?? null,
      fingerprint,
      version: VERSION,
      created_at: new Date().toISOString(),
    });
    if ('points' in result) saveCurve(insert, experimentId, result);
    const runIds = saveRuns(insert, trace, experimentId, 'runs' in result ? result.runs : []);
    if ('rows' in result) saveSearch(insert, experimentId, result, runIds);
    if (fingerprint !== null) discardCheckpoint(db, fingerprint);
    return experimentId;
  });
  return save.immediate();
}

function addRuns(
  db: Database,
  trace: Trace,
  results: RunResult[],
  { step, label }: StepOptions,
): void {
  const runs = results.filter(
    (run) =>
      labelsOfRun(db, runFingerprint(trace, run, run.delayMatrix), run.peerDelay).length === 0,
  );
  if (runs.length === 0) return;
  const insert = inserter(db);
  const row = { trace_id: traceId(db, insert, trace), fingerprint: step, version: VERSION };
  const begun = db
    .prepare<ColumnValues, number>(
      `SELECT id FROM experiments
       WHERE (fingerprint, trace_id, version) = (@fingerprint, @trace_id, @version)`,
    )
    .pluck()
    .get(row);
  const experiment = { ...row, command: 'sweep', label, created_at: new Date().toISOString() };
  saveRuns(insert, trace, begun ?? insert('experiments', experiment), runs);
}

/** Looks under the write lock, so that two sweeps at once store nothing twice. */
export function saveMissing(
  db: Database,
  trace: Trace,
  result: ReplayResult | Table4Result,
  options: StepOptions,
): void {
  db.transaction(() => {
    if (!('rows' in result)) return addRuns(db, trace, result.runs, options);
    const fingerprint = fingerprintOf(trace, result);
    if (hasTable(db, fingerprint)) discardCheckpoint(db, fingerprint);
    else saveExperiment(db, trace, result, { label: options.label });
  }).immediate();
}
