// The database keeps SQLite's rollback journal, under which a write must wait for every reader.
// docs/database.md says why it does not use a write-ahead log.
//
// Transactions that write are exclusive from their start. One that meets a lock then fails before it
// has done any work, and is cheap to try again.
import type { Database } from 'better-sqlite3';
import { DataError } from '../support/errors.js';

export const BUSY_TIMEOUT_MS = 30_000;
/** A wait for a lock blocks the thread, and so also the handler of Ctrl-C. */
export const HURRIED_TIMEOUT_MS = 500;

/** Nothing was written, and the same work may succeed later. */
export class LockedError extends DataError {}

/** Calls `attempt` until it throws no `LockedError`, each time with how long it may wait. */
export type Retry = <T>(attempt: (timeoutMs: number) => T) => T;

export function withTimeout<T>(db: Database, timeoutMs: number, work: () => T): T {
  db.pragma(`busy_timeout = ${timeoutMs}`);
  try {
    return work();
  } finally {
    db.pragma(`busy_timeout = ${BUSY_TIMEOUT_MS}`);
  }
}
