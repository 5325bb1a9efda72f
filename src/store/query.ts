import type { Database } from 'better-sqlite3';
import { errorCode, errorMessage, suggestion, UsageError } from '../support/errors.js';
import type { Rows, Value } from './types.js';

function toValue(value: Value | Buffer): Value {
  if (Buffer.isBuffer(value)) return value.toString('hex');
  return typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

function numbered(names: string[]): string[] {
  const taken = new Set<string>();
  return names.map((name) => {
    let unique = name;
    for (let n = 2; taken.has(unique); n++) unique = `${name}:${n}`;
    taken.add(unique);
    return unique;
  });
}

function hint(db: Database, message: string): string {
  const [, kind, name] = /no such (table|column): "?(?:\w+\.)?(\w*)/.exec(message) ?? [];
  if (kind === undefined) return '';
  const list = (sql: string): string[] => db.prepare<[], string>(sql).pluck().all();
  const views = list("SELECT name FROM sqlite_schema WHERE type = 'view'");
  if (kind === 'table') return `${suggestion(name, views)} The views are ${views.join(', ')}.`;
  const columns = list('SELECT c.name FROM sqlite_schema AS s, pragma_table_info(s.name) AS c');
  return (
    (columns.includes(name) ? '' : suggestion(name, columns)) +
    ` To list a view's columns: coopcache sql "SELECT name FROM pragma_table_info('results')"`
  );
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
      columns: numbered(statement.columns().map(({ name }) => name)),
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
