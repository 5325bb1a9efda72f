import { VERSION } from '../support/version.js';
import { guarded, openDatabase } from './database.js';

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
  const stamp = { createdAt: new Date().toISOString(), version: VERSION };
  try {
    guarded(path, () => {
      const insert = db.prepare(
        `INSERT INTO model_checks (created_at, version, model, parameters, quantity, predicted, replayed)
         VALUES (@createdAt, @version, @model, @parameters, @quantity, @predicted, @replayed)`,
      );
      db.transaction(() => {
        for (const check of checks)
          insert.run({ ...stamp, ...check, parameters: JSON.stringify(check.parameters) });
      }).immediate();
    });
  } finally {
    db.close();
  }
}
