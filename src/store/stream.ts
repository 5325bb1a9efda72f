// One query whose rows are printed. It may be endless, and what reads the output may be slow.
import { LIMITS } from '../support/limits.js';
import { checkSchema } from './schema/check.js';
import { openSnapshot } from './database.js';
import { guarded } from './errors.js';
import { streamRows } from './query.js';
import type { RowStream } from './types.js';

export interface Query {
  sql: string;
  /** A user's query may read whatever is left of a database whose tables were changed. */
  byUser?: boolean;
}

export async function streamQuery(
  path: string,
  { sql, byUser = false }: Query,
  use: (result: RowStream) => Promise<void>,
): Promise<void> {
  const db = openSnapshot(path);
  let result;
  try {
    if (!byUser) guarded(path, () => checkSchema(db, path, 'read'));
    result = streamRows(db, path, sql, [], LIMITS.rowBytes);
    await use(result);
  } finally {
    result?.close();
    db.close();
  }
}
