// A CSV file of delays: a row for each requester and a column for each peer. It may have a title,
// headings, row labels and columns of remarks.
import { readSmallTable } from '../log/tables/small-table.js';
import { DataError, UserError } from '../support/errors.js';
import { fromByteString, plural, quote } from '../support/text.js';

const NOTHING = /^-?$/;
const VALUE = /^(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)? *(?:%|m?s)?$/i;
const NUMBERED_LABEL = /^(?:c|cache[ _-]?)?(\d+)$/i;

interface Line {
  cells: string[];
  line: number;
}

/** Whether the first row and the first column both hold the caches' numbers, from 0 or from 1. */
function hasNumberLabels([top, ...rows]: readonly Line[]): boolean {
  const numbers = rows.map(({ cells }) => cells[0]);
  const mirrored = numbers.every((label, i) => /^\d+$/.test(label) && top.cells[i + 1] === label);
  const sorted = numbers.map(Number).sort((a, b) => a - b);
  return (
    rows.length > 1 && mirrored && sorted[0] <= 1 && sorted.every((n, i) => n === sorted[0] + i)
  );
}

/** Rows and columns are taken in order, so labels that say otherwise must not pass unnoticed. */
function checkLabels(path: string, rows: readonly string[], columns: readonly string[]): void {
  const outOfOrder = (labels: readonly string[]): boolean => {
    const numbers = labels.map((label) => Number(NUMBERED_LABEL.exec(label)?.[1]));
    return numbers.some((number, i) => number < numbers[i - 1]);
  };
  const shuffled = rows.some((label, i) => columns.includes(label) && columns[i] !== label);
  if (shuffled || outOfOrder(rows) || outOfOrder(columns)) {
    throw new DataError(
      `${path}: by their labels, the rows or the columns are out of order. Put both in the order of the caches.`,
    );
  }
}

/** Where there is one column with numbers for each cache, any other holds labels or remarks. */
function delayColumns(rows: readonly Line[], labelled: boolean): (column: number) => boolean {
  const isPastLabel = (column: number): boolean => column >= Number(labelled);
  const numeric = new Set<number>();
  for (const { cells } of rows) {
    cells.forEach((cell, column) => {
      if (isPastLabel(column) && VALUE.test(cell)) numeric.add(column);
    });
  }
  return numeric.size === rows.length ? (column) => numeric.has(column) : isPastLabel;
}

/** Returns the rows end to end. `parse` reads one cell. */
export async function readDelayMatrix(
  path: string,
  parse: (text: string) => number,
): Promise<number[]> {
  const lines = (await readSmallTable(path)).rows
    .map((cells, index): Line => {
      if (cells === undefined)
        throw new DataError(`${path}:${index + 1}: this is not a line of CSV.`);
      return { cells: cells.map((cell) => cell.replace('\x1a', '')), line: index + 1 };
    })
    .filter(({ cells }) => cells.some((cell) => cell !== ''));
  let start = lines.findIndex(({ cells }) => cells.some((cell) => VALUE.test(cell)));
  const numbered = start >= 0 && hasNumberLabels(lines.slice(start));
  if (numbered) start++;
  const rows = start < 0 ? [] : lines.slice(start);

  const caches = rows.length;
  if (caches < 2)
    throw new DataError(`${path} should have a row of delays for each of two or more caches.`);
  const first = rows[0].cells[0];
  const labelled = numbered || !(NOTHING.test(first) || VALUE.test(first));
  const labels = labelled ? rows.map(({ cells }) => cells[0]) : [];
  const holdsDelays = delayColumns(rows, labelled);
  const matrix = rows.flatMap(({ cells, line }, row) => {
    const refuse = (why: string): DataError => new DataError(`${path}:${line}: ${why}`);
    const values = cells.filter((_, column) => holdsDelays(column));
    while (values.length > caches && values.at(-1) === '') values.pop();
    if (values.length !== caches) {
      throw refuse(
        `the file has ${plural(caches, 'row')} of delays, so each needs ${caches} values, not ${values.length}.` +
          (values.length > caches ? ' A remark that is only a number counts as a value.' : ''),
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
  const top = lines[start - 1]?.cells ?? [];
  // Headings that lack the corner's cell lie one column to the left of their delays.
  const shift = Number(
    labels.includes(top[0]) || (labelled && top.length === caches && top[0] !== ''),
  );
  const headings = top.filter((cell, column) => cell !== '' && holdsDelays(column + shift));
  checkLabels(path, labels, headings);
  return matrix;
}
