// A table with a header, split by commas, semicolons, tabs or bars.
import { CellSplitter, DELIMITERS } from '../cells.js';
import { mapColumns, missingColumns, parseColumns } from '../columns.js';
import type { Format, FormatOptions, Parser } from '../format.js';
import { RowReader, type Table } from '../rows.js';

const MOST_LINES_ABOVE_HEADER = 20;

function tableParser(splitter: CellSplitter, table: Table, options: FormatOptions): Parser {
  const { header } = table;
  const rows = new RowReader(table, options);
  const needed = 1 + Math.max(...Object.values(table.map.index));
  return {
    fields: rows.fields,
    warnings: rows.warnings,
    columns: rows.columns,
    prepare: (batches) => splitter.prepare(batches),
    parse(line) {
      const cells = splitter.cells(line);
      if (cells === undefined) return undefined;
      const filled = 1 + cells.findLastIndex((cell) => cell !== '');
      if (filled === 0) return 'blank';
      if (header.every((name, i) => name === cells[i])) return 'header';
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
  const numbered = chosen.length > 0 && chosen.every(({ column }) => /^\d+$/.test(column));
  let best: { splitter: CellSplitter; table: Table } | undefined;
  let unknownHeader: string[] | undefined;

  for (const delimiter of delimiters) {
    const splitter = new CellSplitter(delimiter);
    const rows = (await splitter.rows(sample)).filter((row) => row !== undefined);
    const filled = rows.filter((row) => row.some((cell) => cell !== ''));
    filled.slice(0, MOST_LINES_ABOVE_HEADER).forEach((row, at) => {
      const below = filled.slice(at + 1);
      const alike = below.filter((other) => other.length === row.length).length;
      if (row.length > 1 && alike > below.length / 2) unknownHeader ??= row;
      // A first row of data, which only numbered columns can read, is not a header to skip.
      const isData = row.some((cell) => /^[\d/]|:\/\//.test(cell));
      if (isData && !numbered) return;
      const header = isData ? row.map((_, i) => String(i + 1)) : row;
      const map = mapColumns(header, chosen);
      const known = (table?: Pick<Table, 'map'>): number =>
        Object.keys(table?.map.index ?? {}).length;
      if (map === undefined || known({ map }) <= known(best?.table)) return;
      if (row.length === 1 && at > 0) return;
      const usualMark = delimiter === ',' ? '.' : undefined;
      best = { splitter, table: { header, map, sample: isData ? filled : below, usualMark } };
    });
  }
  if (best !== undefined) return tableParser(best.splitter, best.table, options);
  if (unknownHeader !== undefined) throw missingColumns(unknownHeader, chosen);
  return undefined;
}

export const csv: Format = {
  name: 'csv',
  aliases: [],
  open: (sample, options) => openTable(DELIMITERS, sample, options),
};

export const tsv: Format = {
  name: 'tsv',
  aliases: [],
  open: (sample, options) =>
    options.format !== undefined || sample.some((line) => line.includes('\t'))
      ? openTable(['\t'], sample, options)
      : undefined,
};
