import { VERSION } from '../support/version.js';
import { guarded, openDatabase } from './database.js';
import { inserter } from './insert.js';

/** One quantity, as a model predicted it and as a replay gave it. */
export interface ModelCheck {
  model: string;
  /** The options that repeat the check, named as their flags are. */
  parameters: object;
  quantity: string;
  predicted: number;
  replayed: number;
}

/** Stores all the checks or none. */
export function saveModelChecks(path: string, checks: readonly ModelCheck[]): void {
  const db = openDatabase(path, false);
  const stamp = { created_at: new Date().toISOString(), version: VERSION };
  try {
    guarded(path, () => {
      const insert = inserter(db);
      db.transaction(() => {
        for (const check of checks)
          insert('model_checks', {
            ...stamp,
            ...check,
            parameters: JSON.stringify(check.parameters),
          });
      }).immediate();
    });
  } finally {
    db.close();
  }
}
