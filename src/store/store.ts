import type { ReplayResult } from '../experiment/replay.js';
import type { Table4Result } from '../experiment/table4.js';
import type { Trace } from '../trace/trace.js';
import { guarded, openDatabase } from './database.js';
import { query, type Rows, type Value } from './query.js';
import { saveExperiment } from './save.js';

export interface Store {
  /** Stores what `replay` or `table4` returned, whole or not at all. Returns the experiment's id. */
  save(trace: Trace, result: ReplayResult | Table4Result): number;
  /** Runs one read-only statement, with a value for each `?`. */
  query(sql: string, ...parameters: Value[]): Rows;
  close(): void;
}

/** Opens a results database, and makes it if it is missing and `readOnly` is not set. */
export function openStore(path: string, { readOnly = false }: { readOnly?: boolean } = {}): Store {
  const db = openDatabase(path, readOnly);
  return {
    save: (trace, result) => guarded(path, () => saveExperiment(db, trace, result)),
    query: (sql, ...parameters) => guarded(path, () => query(db, sql, parameters)),
    close: () => void db.close(),
  };
}
