// What a sweep need not do again.
import type { Database } from 'better-sqlite3';
import type { RunKey } from '../study/sweep/store.js';
import { withCurrent } from './schema/version-2.js';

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
  hasBound: number;
}

/** One for each time that a run was stored in its current revision, the latest first. */
export function copiesOf(db: Database, run: RunKey): StoredCopy[] {
  // Only a user's policy or rule has other revisions to look for.
  const related = `
    SELECT runs.id AS run_id, experiment_id, label, runs.fingerprint, setup, policy, policy_name,
      parameters, revision, rule_revision, bound_latency
    FROM runs JOIN experiments AS e ON e.id = experiment_id
    WHERE command <> 'table4' AND (runs.fingerprint = @fingerprint OR (setup, policy_name) IN (
      SELECT setup, policy_name FROM runs WHERE fingerprint = @fingerprint AND revision IS NOT NULL
    ) OR setup IN (
      SELECT setup FROM runs WHERE fingerprint = @fingerprint AND rule_revision IS NOT NULL
    ))`;
  return db
    .prepare<RunKey, StoredCopy>(
      `SELECT run_id AS runId, experiment_id AS experimentId, label,
         bound_latency IS NOT NULL AS hasBound
       FROM (${withCurrent(related)}) JOIN run_delays USING (run_id)
       WHERE fingerprint = @fingerprint AND peer_delay = @peerDelay AND is_current
       ORDER BY run_id DESC`,
    )
    .all(run);
}
