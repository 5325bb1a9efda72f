// A table with a header, split by commas, semicolons, tabs, bars or single spaces.
import { CellSplitter, DELIMITERS } from '../tables/cells.js';
import { mapColumns, missingColumns, NO_COLUMN, parseColumns } from '../tables/columns.js';
import type { Format, FormatOptions, Parser } from '../format.js';
import { ColumnOrder, holdsData, type Line, lineOf, withoutGaps } from '../tables/headers.js';
import { RowReader, type Table } from '../tables/rows.js';
import { delimitedPlan } from '../tables/scan-delimited.js';

const MOST_LINES_ABOVE_HEADER = 20;

const TOTAL = /^(?:grand )?totals?:?$/i;

interface TableShape {
  splitter: CellSplitter;
  table: Omit<Table, 'sample'>;
  /** How the header is written. */
  kind: Line['kind'];
  sample: Line[];
  /** The rows above the header, which may have as many cells as a record. */
  titles: string[][];
}

/** How many cells a row has, but for empty ones at its end. */
const filledIn = (cells: string[]): number => 1 + cells.findLastIndex((cell) => cell !== '');

function tableParser(
  { splitter, table, kind, sample, titles }: TableShape,
  options: FormatOptions,
): Parser {
  const order = new ColumnOrder(table, kind);
  const records = sample.flatMap((line) =>
    order.takes(line) || line.kind !== 'plain' ? [] : [order.arrange(order.tidy(line.cells))],
  );
  const rows = new RowReader({ ...table, sample: records }, options);
  const headings = [table.header, ...titles];
  return {
    ...rows.traits,
    restart: () => order.reset(),
    prepare: (lines, atEnd) => splitter.prepare(lines, atEnd),
    scanPlan() {
      const plan = delimitedPlan(rows.cellReading(), splitter.delimiter, headings);
      return plan && { ...plan, holds: () => order.isAsAtFirst };
    },
    fault: (line) => rows.fault(order.arrange(splitter.cells(line) ?? [])),
    comment: (line) => void order.takes(lineOf(line, splitter.delimiter, splitter.cells(line))),
    parse(line, _, withHeaders) {
      const split = splitter.cells(line);
      if (split === undefined) return undefined;
      const cells = order.tidy(split);
      const filled = filledIn(cells);
      if (filled === 0) return 'blank';
      if (order.takes({ cells, kind: 'plain' })) return 'header';
      if (headings.some((row) => row.every((name, i) => name === cells[i]))) return 'header';
      if (TOTAL.test(cells[0]) && (filled < 3 || cells.includes(''))) return 'header';
      if (!order.fits(cells, filled)) return undefined;
      order.requireAll();
      return rows.read(order.arrange(cells), withHeaders);
    },
  };
}

async function openTable(
  delimiters: readonly string[],
  sample: string[],
  options: FormatOptions,
): Promise<Parser | undefined> {
  const chosen = parseColumns(options.columns);
  const wanted = chosen.filter(({ column }) => column !== NO_COLUMN);
  const numbered =
    wanted.length > 0 && wanted.every(({ column }) => /^\d+(?:\+\d+)*$/.test(column));
  let best: TableShape | undefined;
  let unknownHeader: string[] | undefined;

  for (const delimiter of delimiters) {
    const splitter = new CellSplitter(delimiter);
    const spaced = delimiter === ' ';
    const filled = (await splitter.rows(sample))
      .map((cells, i) => lineOf(sample[i], delimiter, cells))
      .filter(({ cells }) => cells.some((cell) => cell !== ''));
    filled.slice(0, MOST_LINES_ABOVE_HEADER).forEach(({ cells: row, kind }, at) => {
      const below = filled.slice(at + 1);
      // A W3C header has no trailing blank to match that of its rows.
      const widthOf = (cells: string[]): number =>
        kind === 'w3c' ? filledIn(withoutGaps(cells, row.length)) : cells.length;
      const alike = below.filter(
        (line) => line.kind !== 'w3c' && widthOf(line.cells) === row.length,
      ).length;
      const isData = holdsData(row);
      // Bare numbers between tabs are webcachesim's, unless a table was asked for.
      const asked = chosen.length > 0 || options.format !== undefined;
      const bare =
        !asked &&
        delimiter === '\t' &&
        row.length > 2 &&
        row.every((cell) => /^[\d.-]*$/.test(cell));
      if (row.length > 1 && alike > below.length / 2 && !bare && !spaced) unknownHeader ??= row;
      // A first row of data, which only numbered columns can read, is not a header to skip.
      if (isData && !numbered) return;
      const header = isData ? row.map((_, i) => String(i + 1)) : row;
      const map = mapColumns(header, chosen);
      const known = (table?: Pick<Table, 'map'>): number =>
        Object.keys(table?.map.index ?? {}).length;
      if (map === undefined || known({ map }) <= known(best?.table)) return;
      if (row.length === 1 && at > 0) return;
      if (kind === 'w3c') {
        // It names the columns under any delimiter, so the rows must show which they have.
        if (alike === 0) return;
      } else if (spaced && !numbered) {
        // Any sentence has spaces, and may have a word such as "request".
        if (known({ map }) < Math.max(2, row.length / 3) || alike <= below.length / 2) return;
      }
      const table: TableShape['table'] = {
        header,
        map,
        usualMark: delimiter === ',' ? '.' : undefined,
      };
      const titles = filled.slice(0, at).flatMap(({ cells }) => (holdsData(cells) ? [] : [cells]));
      best = { splitter, table, kind, sample: isData ? filled : below, titles };
    });
  }
  if (best !== undefined) return tableParser(best, options);
  if (unknownHeader !== undefined) throw missingColumns(unknownHeader, chosen);
  return undefined;
}

export const csv: Format = {
  name: 'csv',
  aliases: [],
  open: (sample, options) => openTable([...DELIMITERS, ' '], sample, options),
};

export const tsv: Format = {
  name: 'tsv',
  aliases: [],
  open: (sample, options) =>
    options.format !== undefined || sample.some((line) => line.includes('\t'))
      ? openTable(['\t'], sample, options)
      : undefined,
};
