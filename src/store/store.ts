import type { SweepStore } from '../experiment/sweep/store.js';
import type { Trace } from '../trace/trace.js';
import { discardCheckpoint, loadCheckpoint, saveCheckpoint } from './checkpoints.js';
import { guarded, hurried, openDatabase } from './database.js';
import { clearFailures, saveFailure } from './failures.js';
import { isStored, query, type Rows, type Value } from './query.js';
import { type Experiment, saveExperiment, saveMissing, type SaveOptions } from './save.js';

export interface Store extends SweepStore {
  /** Stores a result, whole or not at all. Returns the experiment's id. */
  save(trace: Trace, result: Experiment, options?: SaveOptions): number;
  /** Stores an experiment for each result: all of them or none. */
  saveAll(trace: Trace, results: readonly Experiment[], options?: SaveOptions): number[];
  /** Runs one read-only statement, with a value for each `?`. */
  query(sql: string, ...parameters: Value[]): Rows;
  close(): void;
}

/** Opens a results database, and makes it if it is missing and `readOnly` is not set. */
export function openStore(path: string, { readOnly = false }: { readOnly?: boolean } = {}): Store {
  const db = openDatabase(path, readOnly);
  const use = <T>(work: () => T, hurry = false): T =>
    guarded(path, () => (hurry ? hurried(db, work) : work()));
  const saveAll: Store['saveAll'] = (trace, results, options = {}) =>
    use(() =>
      db
        .transaction(() => results.map((result) => saveExperiment(db, trace, result, options)))
        .immediate(),
    );
  return {
    save: (trace, result, options = {}) => use(() => saveExperiment(db, trace, result, options)),
    saveAll,
    saveMissing: (trace, result, options) =>
      use(() => saveMissing(db, trace, result, options), options.hurry),
    saveFailure: (step, failure) => use(() => saveFailure(db, step, failure)),
    clearFailures: (step) => use(() => clearFailures(db, step)),
    checkpoints: {
      load: (fingerprint) => use(() => loadCheckpoint(db, fingerprint)),
      save: (fingerprint, parts) => use(() => saveCheckpoint(db, fingerprint, parts), true),
      discard: (fingerprint) => use(() => discardCheckpoint(db, fingerprint)),
    },
    has: (fingerprint, peerDelay) => use(() => isStored(db, fingerprint, peerDelay)),
    query: (sql, ...parameters) => use(() => query(db, sql, parameters)),
    close: () => void db.close(),
  };
}
