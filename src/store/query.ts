import type { Database } from 'better-sqlite3';
import { errorCode, errorMessage, UsageError } from '../support/errors.js';

/** An integer too large for a number stays a bigint, and a blob becomes hexadecimal. */
export type Value = string | number | bigint | null;

export interface Rows {
  /** Distinct: a repeated name gets a number, as in `latency:2`. */
  columns: string[];
  rows: Value[][];
}

function toValue(value: Value | Buffer): Value {
  if (Buffer.isBuffer(value)) return value.toString('hex');
  return typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

function distinct(names: string[]): string[] {
  const taken = new Set<string>();
  return names.map((name) => {
    let unique = name;
    for (let n = 2; taken.has(unique); n++) unique = `${name}:${n}`;
    taken.add(unique);
    return unique;
  });
}

function hint(db: Database, message: string): string {
  if (!/no such (table|column)/.test(message)) return '';
  const views = db
    .prepare<[], string>("SELECT name FROM sqlite_schema WHERE type = 'view'")
    .pluck()
    .all();
  return (
    ` The views are ${views.join(', ')}. To list one's columns: ` +
    `coopcache sql "SELECT name FROM pragma_table_info('results')"`
  );
}

export function isStored(db: Database, fingerprint: string, peerDelay?: string): boolean {
  const found =
    peerDelay === undefined
      ? db.prepare('SELECT 1 FROM experiments WHERE fingerprint = ?').get(fingerprint)
      : db
          .prepare(
            `SELECT 1 FROM runs JOIN run_delays ON run_id = runs.id JOIN experiments AS e ON e.id = experiment_id
             WHERE runs.fingerprint = ? AND peer_delay = ? AND command <> 'table4'`,
          )
          .get(fingerprint, peerDelay);
  return found !== undefined;
}

/** Runs one statement that only reads. */
export function query(db: Database, sql: string, parameters: readonly Value[]): Rows {
  try {
    const statement = db.prepare<Value[], (Value | Buffer)[]>(sql);
    if (!statement.reader || !statement.readonly) {
      throw new UsageError('The database is read-only here: give a query, such as a SELECT.');
    }
    const rows = statement
      .raw()
      .safeIntegers()
      .all(...parameters);
    return {
      columns: distinct(statement.columns().map(({ name }) => name)),
      rows: rows.map((row) => row.map(toValue)),
    };
  } catch (error) {
    // The driver throws these two for several statements, and for unbound parameters.
    const misuse = error instanceof RangeError || error instanceof TypeError;
    if (!misuse && !/^SQLITE_(?:ERROR|MISMATCH|RANGE|TOOBIG)/.test(errorCode(error) ?? ''))
      throw error;
    const message = errorMessage(error);
    throw new UsageError(`The query failed: ${message.replace(/\.$/, '')}.${hint(db, message)}`);
  }
}
