import { getBorderCharacters, table } from 'table';
import { sum } from '../support/collections.js';
import { printable } from '../support/text.js';
import { WIDEST } from './wrap.js';

export interface TableColumn<T> {
  heading: string;
  cell: (row: T) => string;
  align?: 'left' | 'right';
}

/** Splitting further than this does more harm than a wide table. */
const LEAST_ROOM = 24;

/**
 * A table that fits the usual width, where it can. One that is too wide becomes several, each of
 * which repeats the leading text columns.
 */
export function renderTable<T>(columns: readonly TableColumn<T>[], rows: readonly T[]): string {
  const widthOf = ({ heading, cell }: TableColumn<T>): number =>
    rows.reduce((most, row) => Math.max(most, cell(row).length), heading.length) + 2;
  const keys = columns.findIndex(({ align }) => align !== 'left');
  if (keys < 1) return renderWideTable(columns, rows);
  const leading = columns.slice(0, keys);
  const room = WIDEST + 2 - sum(leading.map(widthOf));
  const parts: TableColumn<T>[][] = [[]];
  let used = 0;
  for (const column of columns.slice(keys)) {
    const width = widthOf(column);
    if (used > 0 && used + width > Math.max(room, LEAST_ROOM))
      [parts[parts.length], used] = [[], 0];
    parts[parts.length - 1].push(column);
    used += width;
  }
  return parts.map((part) => renderWideTable([...leading, ...part], rows)).join('\n\n');
}

/** A plain table. Columns are aligned right unless they say otherwise. */
export function renderWideTable<T>(columns: readonly TableColumn<T>[], rows: readonly T[]): string {
  const headings = columns.map(({ heading }) => heading);
  const cells = rows.map((row) => columns.map(({ cell }) => cell(row)));
  const all = headings.every((heading) => heading === '') ? cells : [headings, ...cells];
  const text = table(
    all.map((row) => row.map(printable)),
    {
      border: getBorderCharacters('void'),
      drawHorizontalLine: () => false,
      columnDefault: { paddingLeft: 0, paddingRight: 2 },
      columns: columns.map(({ align = 'right' }) => ({ alignment: align })),
    },
  );
  return text
    .split('\n')
    .map((line) => line.trimEnd())
    .join('\n')
    .trimEnd();
}

/** Labels and their values. */
export function renderFacts(facts: readonly (readonly [string, string])[]): string {
  return renderTable<readonly string[]>(
    [0, 1].map((i) => ({ heading: '', align: 'left', cell: (fact) => fact[i] })),
    facts,
  );
}

export function formatLatency(latency: number | null): string {
  return latency === null ? '-' : latency.toFixed(4);
}

export function paragraphs(...parts: (string | false | undefined)[]): string {
  return `${parts.filter((part) => part).join('\n\n')}\n`;
}
