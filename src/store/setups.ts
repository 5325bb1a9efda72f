// Release 0.1.0 made the key `setup` from the options as they were written, so 1MB and 1024KB had
// different keys. Where a database has its runs, equal set-ups all take the key of the first.
import type { Database } from 'better-sqlite3';
import { setupIdentity } from '../run/identity.js';
import { groupsOf } from '../support/collections.js';
import { SETTING_COLUMNS, settingsOfRow, traceOfRow, type TraceRow } from './rows.js';

export function joinEqualSetups(db: Database): void {
  const old =
    "SELECT sha256 FROM traces JOIN experiments ON trace_id = traces.id WHERE version = '0.1.0'";
  if (db.prepare(old).get() === undefined) return;
  const firstRuns = db
    .prepare<[], TraceRow & { setup: string }>(
      `SELECT setup, ${SETTING_COLUMNS}, traces.* FROM runs
       JOIN experiments ON experiments.id = experiment_id JOIN traces ON traces.id = trace_id
       WHERE runs.id IN (SELECT min(id) FROM runs GROUP BY setup) AND sha256 IN (${old})
       ORDER BY runs.id`,
    )
    .all();
  const rekey = db.prepare('UPDATE runs SET setup = ? WHERE setup = ?');
  for (const [first, ...later] of groupsOf(firstRuns, (row) =>
    setupIdentity(traceOfRow(row), settingsOfRow(row)),
  )) {
    for (const { setup } of later) rekey.run(first.setup, setup);
  }
}
