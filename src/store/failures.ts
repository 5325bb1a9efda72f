// The runs of a sweep that failed when they were last tried.
import type { Database } from 'better-sqlite3';
import type { SweepFailure } from '../study/sweep/store.js';
import { VERSION } from '../support/version.js';
import { redacted } from './save/messages.js';
import { IN_LIST } from './select.js';

export function saveFailure(db: Database, step: string, failure: SweepFailure): void {
  db.prepare(
    `INSERT OR REPLACE INTO failures (step, run, label, command, trace, message, version, created_at)
     VALUES (@step, @run, @label, @command, @trace, @message, @version, @now)`,
  ).run({
    ...failure,
    step,
    message: redacted(failure.message),
    version: VERSION,
    now: new Date().toISOString(),
  });
}

export function clearFailures(db: Database, step: string): void {
  db.prepare('DELETE FROM failures WHERE step = ?').run(step);
}

export function keepFailures(
  db: Database,
  labels: readonly string[],
  steps: readonly string[],
): void {
  db.prepare(`DELETE FROM failures WHERE label ${IN_LIST} AND step NOT ${IN_LIST}`).run(
    JSON.stringify(labels),
    JSON.stringify(steps),
  );
}
