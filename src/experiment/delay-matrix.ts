// A CSV file of delays: a row for each requester and a column for each peer. It may have a title,
// headings and row labels.
import { readSmallTable } from '../log/small-table.js';
import { DataError, UserError } from '../support/errors.js';
import { fromByteString, plural, quote } from '../support/text.js';

const NOTHING = /^-?$/;
const VALUE = /^[\d.,]+(?:e[+-]?\d+)? *(?:%|m?s)?$/i;

/** Returns the rows end to end. `parse` reads one cell. */
export async function readDelayMatrix(
  path: string,
  parse: (text: string) => number,
): Promise<number[]> {
  const lines = (await readSmallTable(path)).rows.map((cells, index) => {
    if (cells === undefined)
      throw new DataError(`${path}:${index + 1}: this is not a line of CSV.`);
    return { cells: cells.map((cell) => cell.replace('\x1a', '')), line: index + 1 };
  });
  const isData = ({ cells }: { cells: string[] }): boolean =>
    cells.some((cell) => VALUE.test(cell));
  const rows = lines
    .slice(Math.max(0, lines.findIndex(isData)))
    .filter(({ cells }) => cells.some((cell) => cell !== ''));
  // Headings may be the caches' numbers, under which the second cell is not on the diagonal.
  const numbered =
    rows.length > 2 &&
    rows
      .slice(1)
      .every(({ cells }, i) => cells[0] === `${i + 1}` && rows[0].cells[i + 1] === `${i + 1}`);
  if (numbered) rows.shift();

  const caches = rows.length;
  if (caches < 2)
    throw new DataError(`${path} should have a row of delays for each of two or more caches.`);
  const first = rows[0].cells[0];
  const labelled = numbered || !(NOTHING.test(first) || VALUE.test(first));
  return rows.flatMap(({ cells, line }, row) => {
    const refuse = (why: string): DataError => new DataError(`${path}:${line}: ${why}`);
    const values = cells.slice(Number(labelled));
    while (values.length > caches && values.at(-1) === '') values.pop();
    if (values.length !== caches) {
      throw refuse(
        `the file has ${plural(caches, 'row')} of delays, so each needs ${caches} values, not ${values.length}.`,
      );
    }
    return values.map((cell, column) => {
      if (row === column && NOTHING.test(cell)) return 0;
      if (/^[1-9]\d{0,2},\d{3}\b/.test(cell))
        throw refuse(`${quote(cell)} could have a decimal comma or thousands.`);
      let value;
      try {
        value = parse(fromByteString(cell).replace(',', '.'));
      } catch (error) {
        throw error instanceof UserError ? refuse(error.message) : error;
      }
      if (row === column && value !== 0)
        throw refuse("a cache's delay to itself must be 0 or empty.");
      return value;
    });
  });
}
