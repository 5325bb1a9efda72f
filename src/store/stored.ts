// What a sweep need not do again.
import type { Database } from 'better-sqlite3';

export function hasTable(db: Database, fingerprint: string): boolean {
  return (
    db.prepare('SELECT 1 FROM experiments WHERE fingerprint = ?').get(fingerprint) !== undefined
  );
}

export function labelsOfRun(
  db: Database,
  fingerprint: string,
  peerDelay: string,
): (string | null)[] {
  return db
    .prepare<[string, string], string | null>(
      `SELECT label FROM runs JOIN run_delays ON run_id = runs.id
       JOIN experiments AS e ON e.id = experiment_id
       WHERE runs.fingerprint = ? AND peer_delay = ? AND command <> 'table4'`,
    )
    .pluck()
    .all(fingerprint, peerDelay);
}
