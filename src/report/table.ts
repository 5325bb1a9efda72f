import { getBorderCharacters, table } from 'table';
import { printable } from '../support/text.js';

export interface TableColumn<T> {
  heading: string;
  cell: (row: T) => string;
  align?: 'left' | 'right';
}

/** A plain table. Columns are aligned right unless they say otherwise. */
export function renderTable<T>(columns: readonly TableColumn<T>[], rows: readonly T[]): string {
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
