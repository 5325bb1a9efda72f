// Stores an experiment with its trace. No URL and no client address is among the rows.
import { createHash } from 'node:crypto';
import { basename } from 'node:path';
import type { Database } from 'better-sqlite3';
import type { CurveResult } from '../experiment/curve.js';
import { runFingerprint, table4Fingerprint } from '../experiment/fingerprint.js';
import type { ReplayResult } from '../experiment/replay.js';
import type { RunResult } from '../experiment/run.js';
import type { StepOptions } from '../experiment/sweep/store.js';
import type { Table4Result } from '../experiment/table4/table4.js';
import { someOf } from '../support/text.js';
import { VERSION } from '../support/version.js';
import type { Trace } from '../trace/trace.js';
import { discardCheckpoint } from './checkpoints.js';
import { type Insert, inserter, type ColumnValues } from './insert.js';
import { isStored } from './query.js';
import { saveRuns } from './save-runs.js';
import { saveSearch } from './save-search.js';

export type Experiment = ReplayResult | Table4Result | CurveResult;

export interface SaveOptions {
  /** By default `replay`, `table4` or `curve`, by the result. */
  command?: string;
  /** The user's own name for the experiment. */
  label?: string;
}

/** One file's hash is the trace's, so that `sha256sum` finds the log again. */
function inputHash({ input }: Trace): string {
  const hashes = input.files.map(({ sha256 }) => sha256);
  return hashes.length === 1
    ? hashes[0]
    : createHash('sha256').update(hashes.join('')).digest('hex');
}

function traceId(db: Database, insert: Insert, trace: Trace): number {
  const { files, rules, formatOptions } = trace.input;
  const { skipped, ...counts } = trace.counts;
  const row = {
    sha256: inputHash(trace),
    name: someOf(
      files.map(({ path }) => basename(path)),
      3,
    ),
    files: JSON.stringify(files),
    // Peers are client addresses. Each file's `peerLines` says where to read them in the log.
    rules: JSON.stringify({
      ...rules,
      peer: undefined,
      peers: rules.peer.length,
      ...formatOptions,
    }),
    ...counts,
    skipped: JSON.stringify(skipped),
  };
  const known = db
    .prepare<ColumnValues, number>(
      `SELECT id FROM traces WHERE (sha256, files, rules, skipped, requests, objects) =
         (@sha256, @files, @rules, @skipped, @requests, @objects)`,
    )
    .pluck()
    .get(row);
  return known ?? insert('traces', row);
}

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

/** Writes an experiment whole or not at all, and returns its id. */
export function saveExperiment(
  db: Database,
  trace: Trace,
  result: Experiment,
  { command, label }: SaveOptions,
): number {
  const insert = inserter(db);
  const fingerprint = 'rows' in result ? fingerprintOf(trace, result) : null;
  const save = db.transaction(() => {
    const experimentId = insert('experiments', {
      trace_id: traceId(db, insert, trace),
      command: command ?? ('points' in result ? 'curve' : 'rows' in result ? 'table4' : 'replay'),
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
    (run) => !isStored(db, runFingerprint(trace, run, run.delayMatrix), run.peerDelay),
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
    if (isStored(db, fingerprint)) discardCheckpoint(db, fingerprint);
    else saveExperiment(db, trace, result, { label: options.label });
  }).immediate();
}
