import type { Database } from 'better-sqlite3';
import { VERSION } from '../../support/version.js';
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

export function saveModelChecks(db: Database, checks: readonly ModelCheck[]): void {
  const insert = inserter(db);
  const stamp = { created_at: new Date().toISOString(), version: VERSION };
  db.transaction(() => {
    for (const check of checks) {
      insert('model_checks', { ...stamp, ...check, parameters: JSON.stringify(check.parameters) });
    }
  }).exclusive();
}
