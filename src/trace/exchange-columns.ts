// Which columns a trace's exchanges have, for code that treats them all alike.
import type { Logging } from '../log/record.js';
import type { Column, ColumnType } from '../support/columns.js';
import type { CachingHeader, Exchanges, HeaderColumns } from './exchanges.js';

const REPLY_COLUMNS = {
  status: Uint16Array,
  result: Uint8Array,
  loggedBytes: Float64Array,
  elapsedMs: Uint32Array,
};

export type HeaderColumn = keyof HeaderColumns;

export const HEADER_COLUMNS: Record<
  CachingHeader,
  Partial<Record<HeaderColumn, ColumnType<Column>>>
> = {
  'cache-control': { directives: Uint8Array, maxAgeS: Float64Array },
  expires: { expiresS: Float64Array },
  date: { dateS: Float64Array },
  'last-modified': { lastModifiedS: Float64Array },
  age: { ageS: Float64Array },
  etag: { etag: Uint32Array },
  'content-length': { contentLength: Float64Array },
  'content-range': { wholeLength: Float64Array },
};

export function loggingOf({ timeIs, countsHeaders, writer, loggedHeaders }: Logging): Logging {
  return { timeIs, countsHeaders, writer, loggedHeaders };
}

/** Calls `make` for each column, in the order of a trace file. */
export function makeExchanges(
  logging: Logging,
  make: (type: ColumnType<Column>, name: keyof typeof REPLY_COLUMNS | HeaderColumn) => Column,
): Exchanges {
  const made = (types: Partial<Record<string, ColumnType<Column>>>[]): object =>
    Object.fromEntries(
      (types.flatMap(Object.entries) as [HeaderColumn, ColumnType<Column>][]).map(
        ([name, type]) => [name, make(type, name)],
      ),
    );
  return {
    ...made([REPLY_COLUMNS]),
    ...loggingOf(logging),
    headers: made(logging.loggedHeaders.map((header) => HEADER_COLUMNS[header])),
  } as Exchanges;
}

/** The same exchanges with each column replaced, as by a part of it or in another order. */
export function mapExchanges(exchanges: Exchanges, change: (column: Column) => Column): Exchanges {
  const columns = { ...exchanges, ...exchanges.headers };
  return makeExchanges(exchanges, (_, name) => change(columns[name] as Column));
}

/** In the order of a trace file. */
export function exchangeColumns(exchanges: Exchanges | undefined): Column[] {
  const columns: Column[] = [];
  if (exchanges !== undefined)
    mapExchanges(exchanges, (column) => columns[columns.push(column) - 1]);
  return columns;
}
