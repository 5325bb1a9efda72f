// Runs one statement that only reads.
import { constants } from 'node:buffer';
import type { Database } from 'better-sqlite3';
import { errorCode, errorMessage, suggestion, UsageError } from '../support/errors.js';
import { formatBytes } from '../support/units.js';
import { guarded } from './errors.js';
import type { Rows, RowStream, Value } from './types.js';

type Cell = Value | Buffer;

const textBytes = (cell: Cell): number =>
  Buffer.isBuffer(cell) ? 2 * cell.length : typeof cell === 'string' ? Buffer.byteLength(cell) : 0;

function toValue(cell: Cell): Value {
  if (Buffer.isBuffer(cell)) {
    if (textBytes(cell) > constants.MAX_STRING_LENGTH) {
      throw new RangeError(`a blob of ${formatBytes(cell.length)} is too long to turn into text`);
    }
    return cell.toString('hex');
  }
  return typeof cell === 'bigint' && Number.isSafeInteger(Number(cell)) ? Number(cell) : cell;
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

function columnsOf(db: Database, table: string): string[] {
  try {
    return db.prepare<[string], string>('SELECT name FROM pragma_table_info(?)').pluck().all(table);
  } catch {
    // A view of a table that was dropped has no columns to suggest.
    return [];
  }
}

function hint(db: Database, message: string): string {
  const [, kind, name] = /no such (table|column): "?(?:\w+\.)?(\w*)/.exec(message) ?? [];
  if (kind === undefined) return '';
  const list = (sql: string): string[] => db.prepare<[], string>(sql).pluck().all();
  const views = list("SELECT name FROM sqlite_schema WHERE type = 'view'");
  const known =
    kind === 'table'
      ? views
      : list('SELECT name FROM sqlite_schema').flatMap((table) => columnsOf(db, table));
  if (known.length === 0) return '';
  return (
    (known.includes(name) ? '' : suggestion(name, known)) +
    (kind === 'table'
      ? ` The views are ${views.join(', ')}.`
      : ` To list a view's columns: coopcache sql "SELECT name FROM pragma_table_info('results')"`)
  );
}

/** Blames the query for the failures that are its own, and the file for the rest. */
function explained<T>(db: Database, path: string, work: () => T): T {
  return guarded(path, () => {
    try {
      return work();
    } catch (error) {
      const code = errorCode(error) ?? '';
      // The driver throws these two for several statements, and for unbound parameters.
      const misuse = error instanceof RangeError || error instanceof TypeError;
      if (!misuse && !/^SQLITE_(?:ERROR|MISMATCH|RANGE|TOOBIG|NOMEM|FULL)/.test(code)) throw error;
      // All that a query writes is the temporary files in which it sorts and groups.
      const message =
        code === 'SQLITE_FULL' ? 'its temporary files have filled the disk' : errorMessage(error);
      throw new UsageError(`The query failed: ${message.replace(/\.$/, '')}.${hint(db, message)}`);
    }
  });
}

/**
 * Rows are made as they are asked for. The first is made at once, so that most failures come before
 * any output. Until `close`, the connection can do nothing else.
 */
export function streamRows(
  db: Database,
  path: string,
  sql: string,
  parameters: readonly Value[],
  mostRowBytes = Infinity,
): RowStream & { close(): void } {
  const { columns, cursor } = explained(db, path, () => {
    const statement = db.prepare<Value[], Cell[]>(sql);
    if (!statement.reader || !statement.readonly) {
      throw new UsageError('The database is read-only here: give a query, such as a SELECT.');
    }
    return {
      columns: numbered(statement.columns().map(({ name }) => name)),
      cursor: statement
        .raw()
        .safeIntegers()
        .iterate(...parameters),
    };
  });
  const close = (): void => void cursor.return?.();
  const step = (): Value[] | undefined => {
    try {
      const row = cursor.next().value as Cell[] | undefined;
      const bytes = row?.reduce<number>((total, cell) => total + textBytes(cell), 0) ?? 0;
      if (bytes <= mostRowBytes) return row?.map(toValue);
      throw new RangeError(
        `a row has ${formatBytes(bytes)} of text, and the limit is ${formatBytes(mostRowBytes)}. ` +
          'Select less of it, with substr() or length()',
      );
    } catch (error) {
      close();
      throw error;
    }
  };
  let row = explained(db, path, step);
  function* rows(): Iterable<Value[]> {
    for (; row !== undefined; row = explained(db, path, step)) yield row;
  }
  return { columns, rows: rows(), close };
}

export function query(db: Database, path: string, sql: string, parameters: readonly Value[]): Rows {
  const { columns, rows } = streamRows(db, path, sql, parameters);
  return { columns, rows: [...rows] };
}
