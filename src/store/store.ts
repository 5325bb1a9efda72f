import type { Trace } from '../trace/trace.js';
import { guarded, openDatabase } from './database.js';
import { isStored, query, type Rows, type Value } from './query.js';
import { type Experiment, saveExperiment, type SaveOptions } from './save.js';

export interface Store {
  /** Stores a result, whole or not at all. Returns the experiment's id. */
  save(trace: Trace, result: Experiment, options?: SaveOptions): number;
  /** Whether a Table 4 with this fingerprint is stored, or with `peerDelay`, a run at that delay. */
  has(fingerprint: string, peerDelay?: string): boolean;
  /** Runs one read-only statement, with a value for each `?`. */
  query(sql: string, ...parameters: Value[]): Rows;
  close(): void;
}

/** Opens a results database, and makes it if it is missing and `readOnly` is not set. */
export function openStore(path: string, { readOnly = false }: { readOnly?: boolean } = {}): Store {
  const db = openDatabase(path, readOnly);
  return {
    save: (trace, result, options = {}) =>
      guarded(path, () => saveExperiment(db, trace, result, options)),
    has: (fingerprint, peerDelay) => guarded(path, () => isStored(db, fingerprint, peerDelay)),
    query: (sql, ...parameters) => guarded(path, () => query(db, sql, parameters)),
    close: () => void db.close(),
  };
}
