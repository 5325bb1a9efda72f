// Stores an experiment with its trace.

import type { Database } from 'better-sqlite3';
import type { CurveResult } from '../../study/curve/curve.js';
import { table4Fingerprint } from '../../study/table4/plan.js';
import type { Table4Result } from '../../study/table4/table4.js';
import { VERSION } from '../../support/version.js';
import type { Trace } from '../../trace/trace.js';
import { discardCheckpoint } from '../checkpoints.js';
import { indexSetups } from '../setups.js';
import { saveAdvice } from './advice.js';
import { type Insert, inserter } from './insert.js';
import { saveWarnings } from './messages.js';
import { saveRuns } from './runs.js';
import { saveSearch } from './search.js';
import { traceId } from './trace.js';
import type { Experiment, SaveOptions } from '../types.js';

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

export function fingerprintOf(trace: Trace, { setup, search, rows }: Table4Result): string {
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
    if ('ranking' in result) saveAdvice(db, trace, experimentId, result, runIds);
    saveWarnings(db, experimentId, [...trace.input.warnings, ...result.warnings]);
    if (fingerprint !== null) discardCheckpoint(db, fingerprint);
    indexSetups(db, experimentId);
    return experimentId;
  });
  return save.exclusive();
}
