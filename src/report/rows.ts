// Rows of values, as a table or as JSON.
import type { Rows, Value } from '../store/types.js';
import { renderTable } from './table.js';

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

/** An array of row objects. It is written by hand because `JSON.stringify` refuses a bigint. */
export function rowsToJson({ columns, rows }: Rows): string {
  const json = (value: Value): string =>
    typeof value === 'bigint' ? String(value) : JSON.stringify(value);
  const objects = rows.map(
    (row) => `\n  {${row.map((value, i) => `${json(columns[i])}: ${json(value)}`).join(', ')}}`,
  );
  return `[${objects.join(',')}${rows.length > 0 ? '\n' : ''}]\n`;
}

export function objectsToRows(objects: readonly Record<string, Value>[]): Rows {
  return { columns: Object.keys(objects[0]), rows: objects.map((object) => Object.values(object)) };
}
