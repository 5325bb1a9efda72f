// What a sweep need not do again.
import type { Database } from 'better-sqlite3';
import type { RunKey } from '../study/sweep/store.js';

/** One for each time that a table was stored. */
export function labelsOfTable(db: Database, fingerprint: string): (string | null)[] {
  return db
    .prepare<[string], string | null>('SELECT label FROM experiments WHERE fingerprint = ?')
    .pluck()
    .all(fingerprint);
}

export interface StoredCopy {
  runId: number;
  experimentId: number;
  label: string | null;
}

/**
 * One for each time that a run was stored, the latest first. A run is outdated once another revision
 * of its policy has followed it, even if that edit is then undone.
 */
export function copiesOf(db: Database, run: RunKey): StoredCopy[] {
  return db
    .prepare<RunKey, StoredCopy>(
      `SELECT run_id AS runId, e.id AS experimentId, label FROM runs
       JOIN run_delays ON run_id = runs.id
       JOIN experiments AS e ON e.id = experiment_id
       WHERE runs.fingerprint = @fingerprint AND peer_delay = @peerDelay AND command <> 'table4'
         AND (revision IS NULL OR NOT EXISTS (
           SELECT 1 FROM runs AS later
           WHERE (later.setup, later.policy_name) = (runs.setup, runs.policy_name)
             AND later.id > runs.id AND later.revision <> runs.revision
         ))
       ORDER BY run_id DESC`,
    )
    .all(run);
}
