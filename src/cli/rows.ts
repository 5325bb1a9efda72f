// Prints the rows of a query. CSV is written as the rows come. A table is laid out from all its rows,
// and so has limits. So has the JSON of a user's query, which may never end.
//
// SQLite cannot be interrupted from JavaScript. Ctrl-C stops a query that yields no row only because
// no handler for the signal is installed here.
import type { Query } from '../store/stream.js';
import type { RowStream, Value } from '../store/types.js';
import { sum } from '../support/collections.js';
import { csvChunks } from '../support/csv.js';
import { DataError } from '../support/errors.js';
import type { Chunks } from '../support/files.js';
import { LIMITS } from '../support/limits.js';
import { formatCount } from '../support/text.js';
import { formatBytes } from '../support/units.js';
import { type OutputFlags, write } from './output.js';

type Format = 'table' | 'json';

function tooLarge(format: Format, what: string): DataError {
  return new DataError(
    `The result has ${what}, which is the limit for ${format === 'json' ? 'JSON' : 'a table'}. ` +
      'Use --csv, which prints any number of rows as they come.',
  );
}

/** Passes the rows on, until they are more than the format may hold. */
function* limited<T>(format: Format, rows: Iterable<T>, bytesOf: (row: T) => number): Iterable<T> {
  const most = { rows: LIMITS[`${format}Rows`], bytes: LIMITS[`${format}Bytes`] };
  let [count, bytes] = [0, 0];
  for (const row of rows) {
    if (++count > most.rows) throw tooLarge(format, `more than ${formatCount(most.rows)} rows`);
    bytes += bytesOf(row);
    if (bytes > most.bytes) throw tooLarge(format, `more than ${formatBytes(most.bytes)}`);
    yield row;
  }
}

/** With the gap between columns, so that a row of empty values counts too. */
function tableBytes(value: Value): number {
  const bytes = Buffer.byteLength(String(value ?? ''));
  if (bytes <= LIMITS.tableValueBytes) return bytes + 2;
  throw tooLarge('table', `a value of more than ${formatBytes(LIMITS.tableValueBytes)}`);
}

async function chunksOf(flags: OutputFlags, result: RowStream, byUser = false): Promise<Chunks> {
  const { columns, rows } = result;
  if (flags.csv) return csvChunks(columns, rows);
  const { jsonArray, jsonObjects, renderRows } = await import('../report/rows.js');
  if (flags.json) {
    const objects = jsonObjects(result);
    if (!byUser) return jsonArray(objects);
    return [...jsonArray(limited('json', objects, (text) => Buffer.byteLength(text)))];
  }
  const held = [...limited('table', rows, (row) => sum(row.map(tableBytes)))];
  return [renderRows({ columns, rows: held })];
}

export async function printRows(flags: OutputFlags, rows: RowStream): Promise<void> {
  await write(await chunksOf(flags, rows));
}

/** Writes to `path`, or else to standard output. */
export async function printQuery(
  flags: OutputFlags & { db: string },
  query: Query,
  path?: string,
): Promise<void> {
  const { streamQuery } = await import('../store/stream.js');
  await streamQuery(flags.db, query, async (result) =>
    write(await chunksOf(flags, result, query.byUser), path),
  );
}
