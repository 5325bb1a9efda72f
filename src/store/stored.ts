// What a sweep need not do again.
import type { Database } from 'better-sqlite3';
import type { RunKey } from '../experiment/sweep/store.js';

export function hasTable(db: Database, fingerprint: string): boolean {
  return (
    db.prepare('SELECT 1 FROM experiments WHERE fingerprint = ?').get(fingerprint) !== undefined
  );
}

export interface StoredCopy {
  runId: number;
  experimentId: number;
  label: string | null;
}

/** One for each time that a run was stored, the latest first. */
export function copiesOf(db: Database, run: RunKey): StoredCopy[] {
  return db
    .prepare<RunKey, StoredCopy>(
      `SELECT run_id AS runId, e.id AS experimentId, label FROM runs
       JOIN run_delays ON run_id = runs.id
       JOIN experiments AS e ON e.id = experiment_id
       WHERE runs.fingerprint = @fingerprint AND peer_delay = @peerDelay AND command <> 'table4'
       ORDER BY run_id DESC`,
    )
    .all(run);
}
