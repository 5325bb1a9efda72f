import type { SweepStore } from '../study/sweep/store.js';
import { UsageError } from '../support/errors.js';
import type { Trace } from '../trace/trace.js';
import { checkSchema } from './schema/check.js';
import { discardCheckpoint, loadCheckpoint, saveCheckpoint } from './checkpoints.js';
import { openDatabase } from './database.js';
import { guarded } from './errors.js';
import { clearFailures, keepFailures, saveFailure } from './failures.js';
import { HURRIED_TIMEOUT_MS, type Retry, withTimeout } from './locks.js';
import { type ModelCheck, saveModelChecks } from './save/model-checks.js';
import { query } from './query.js';
import { saveMissing } from './save/step.js';
import { saveExperiment } from './save/experiment.js';
import { copiesOf, labelsOfTable } from './stored.js';
import type { Experiment, Reader, SaveOptions } from './types.js';

export interface Store extends Reader, SweepStore {
  /** Stores a result, whole or not at all. Returns the experiment's id. */
  save(trace: Trace, result: Experiment, options?: SaveOptions): number;
  /** @internal Stores an experiment for each result: all of them or none. */
  saveAll(
    trace: Trace,
    results: readonly Experiment[],
    options?: SaveOptions & { hurry?: boolean },
  ): number[];
  /** @internal Stores all the checks or none. */
  saveModelChecks(checks: readonly ModelCheck[]): void;
  close(): void;
}

export interface OpenOptions {
  /** The file must then exist, and is left as it is. */
  readOnly?: boolean;
}

/** @internal Without `retry`, work that meets a lock waits for a limited time and then fails. */
export function openStore(
  path: string,
  { readOnly = false }: OpenOptions = {},
  retry?: Retry,
): Store {
  const db = openDatabase(path, readOnly, undefined, retry);
  const use = <T>(work: () => T, hurry = false): T => {
    if (!db.open) throw new UsageError(`The store ${path} is closed.`);
    const attempt = (timeoutMs: number): T => guarded(path, () => withTimeout(db, timeoutMs, work));
    if (hurry) return attempt(HURRIED_TIMEOUT_MS);
    return retry === undefined ? guarded(path, work) : retry(attempt);
  };
  // Opening for writing has checked more than reading needs.
  let readable = !readOnly;
  const saveAll: Store['saveAll'] = (trace, results, options = {}) =>
    use(
      () =>
        db
          .transaction(() => results.map((result) => saveExperiment(db, trace, result, options)))
          .exclusive(),
      options.hurry,
    );
  return {
    save: (trace, result, options = {}) => use(() => saveExperiment(db, trace, result, options)),
    saveAll,
    saveMissing: (trace, result, options) =>
      use(() => saveMissing(db, trace, result, options), options.hurry),
    saveModelChecks: (checks) => use(() => saveModelChecks(db, checks)),
    saveFailure: (step, failure) => use(() => saveFailure(db, step, failure)),
    clearFailures: (step) => use(() => clearFailures(db, step)),
    keepFailures: (labels, steps) => use(() => keepFailures(db, labels, steps)),
    checkpoints: {
      load: (fingerprint) => use(() => loadCheckpoint(db, fingerprint)),
      save: (fingerprint, parts) => use(() => saveCheckpoint(db, fingerprint, parts), true),
      discard: (fingerprint) => use(() => discardCheckpoint(db, fingerprint)),
    },
    labelsOfTable: (fingerprint) => use(() => labelsOfTable(db, fingerprint)),
    labelsOfRun: (run, needsBound) =>
      use(() =>
        copiesOf(db, run)
          .filter(({ hasBound }) => hasBound || !needsBound)
          .map(({ label }) => label),
      ),
    checkReadable: () => {
      if (!readable) use(() => checkSchema(db, path, 'read'));
      readable = true;
    },
    query: (sql, ...parameters) => use(() => query(db, path, sql, parameters)),
    close: () => void db.close(),
  };
}
