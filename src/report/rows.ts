// Rows of values, as a table or as JSON.
import type { Rows, RowStream, Value } from '../store/types.js';
import { distinct } from '../support/collections.js';
import { renderTable } from './terminal/table.js';

const CHUNK_LENGTH = 2 ** 16;

export function renderRows({ columns, rows }: Rows): string {
  const show = (value: Value): string =>
    typeof value === 'number' && !Number.isInteger(value) && Math.abs(value) < 1e5
      ? String(Number(value.toPrecision(6)))
      : String(value ?? '');
  const table = renderTable<Value[]>(
    columns.map((heading, i) => ({
      heading,
      align: rows.some((row) => typeof row[i] === 'string') ? 'left' : 'right',
      cell: (row) => show(row[i]),
    })),
    rows,
    { plain: true },
  );
  return `${table}\n${rows.length === 0 ? '(no rows)\n' : ''}`;
}

/** An object for each row. It is written by hand because `JSON.stringify` refuses a bigint. */
export function* jsonObjects({ columns, rows }: RowStream): Iterable<string> {
  const json = (value: Value): string =>
    typeof value === 'bigint' ? String(value) : JSON.stringify(value);
  const keys = columns.map(json);
  for (const row of rows) {
    yield `{${row.map((value, i) => `${keys[i]}: ${json(value)}`).join(', ')}}`;
  }
}

/** The array comes in buffers, which take no room on the JavaScript heap. */
export function* jsonArray(objects: Iterable<string>): Iterable<Buffer> {
  let [text, separator] = ['[', ''];
  for (const object of objects) {
    text += `${separator}\n  ${object}`;
    separator = ',';
    if (text.length < CHUNK_LENGTH) continue;
    yield Buffer.from(text);
    text = '';
  }
  yield Buffer.from(`${text}${separator && '\n'}]\n`);
}

/** An object that lacks a key of another has no value in that column. */
export function objectsToRows(objects: readonly Record<string, Value>[]): Rows {
  const columns = distinct(objects.flatMap(Object.keys));
  return {
    columns,
    rows: objects.map((object) => columns.map((column) => object[column] ?? null)),
  };
}
