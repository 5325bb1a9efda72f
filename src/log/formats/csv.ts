// A table with a header, split by commas, semicolons, tabs, bars or single spaces.
import { CellSplitter, DELIMITERS } from '../cells.js';
import { mapColumns, missingColumns, NO_COLUMN, parseColumns } from '../columns.js';
import type { Format, FormatOptions, Parser } from '../format.js';
import { RowReader, type Table } from '../rows.js';

const MOST_LINES_ABOVE_HEADER = 20;

/** A number, a date, an address, a path or a URL, none of which names a column. */
const DATA = /^\d[\d.,:/ TZe+-]*$|^\/|:\/\//;

/** The W3C extended format, of IIS and some proxies, has its header in a comment. */
const HEADER_MARK = /^#(?:Fields:)?$/i;
const TOTAL = /^(?:grand )?totals?:?$/i;

interface TableShape {
  splitter: CellSplitter;
  table: Table;
  /** The rows above the header, which may have as many cells as a record. */
  titles: string[][];
}

const holdsData = (row: string[]): boolean => row.some((cell) => DATA.test(cell));

function tableParser({ splitter, table, titles }: TableShape, options: FormatOptions): Parser {
  const { header } = table;
  const rows = new RowReader(table, options);
  const needed = 1 + Math.max(...Object.values(table.map.index));
  const headings = [header, ...titles];
  return {
    fields: rows.fields,
    warnings: rows.warnings,
    columns: rows.columns,
    prepare: (batches) => splitter.prepare(batches),
    fault: (line) => rows.fault(splitter.cells(line) ?? []),
    parse(line) {
      const cells = splitter.cells(line);
      if (cells === undefined) return undefined;
      const filled = 1 + cells.findLastIndex((cell) => cell !== '');
      if (filled === 0) return 'blank';
      if (headings.some((row) => row.every((name, i) => name === cells[i]))) return 'header';
      if (TOTAL.test(cells[0]) && (filled < 3 || cells.includes(''))) return 'header';
      // An unquoted delimiter has moved cells out of their columns.
      return filled > header.length || cells.length < needed ? undefined : rows.read(cells);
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
  const numbered = wanted.length > 0 && wanted.every(({ column }) => /^\d+$/.test(column));
  let best: TableShape | undefined;
  let unknownHeader: string[] | undefined;

  for (const delimiter of delimiters) {
    const splitter = new CellSplitter(delimiter);
    const rows = (await splitter.rows(sample)).filter((row) => row !== undefined);
    const spaced = delimiter === ' ';
    const filled = rows
      .filter((row) => row.some((cell) => cell !== ''))
      .map((row) => (spaced && HEADER_MARK.test(row[0]) ? row.slice(1) : row));
    filled.slice(0, MOST_LINES_ABOVE_HEADER).forEach((row, at) => {
      const below = filled.slice(at + 1);
      const alike = below.filter((other) => other.length === row.length).length;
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
      // Any sentence has spaces, and may have a word such as "request".
      if (
        spaced &&
        !numbered &&
        (known({ map }) < Math.max(2, row.length / 3) || alike <= below.length / 2)
      )
        return;
      const usualMark = delimiter === ',' ? '.' : undefined;
      const table: Table = { header, map, sample: isData ? filled : below, usualMark };
      best = { splitter, table, titles: filled.slice(0, at).filter((above) => !holdsData(above)) };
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
