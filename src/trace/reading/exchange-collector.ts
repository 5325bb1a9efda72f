// Collects `Exchanges`. A header's columns are made when a line first has it, so a log without
// headers pays nothing for them.
import type { Entry } from '../../log/entry.js';
import type { Logging, LoggedHeaders } from '../../log/record.js';
import { type Column, type ColumnType, grown, sharedColumn } from '../../support/columns.js';
import { trimBlanks } from '../../support/text.js';
import { HEADER_COLUMNS, type HeaderColumn, makeExchanges } from '../exchange-columns.js';
import { CACHING_HEADERS, type CachingHeader, type Exchanges } from '../exchanges.js';
import { HEADER_VALUES } from './header-values.js';

/** NaN, which a column of integers holds as 0, stands where no value was set. */
class SparseColumn {
  private values: Column;
  private length = 0;

  constructor(
    readonly header: CachingHeader,
    readonly name: HeaderColumn,
    type: ColumnType<Column>,
  ) {
    this.values = sharedColumn(type, 0);
  }

  set(at: number, value: number): void {
    this.values = grown(this.values, at + 1);
    while (this.length < at) this.values[this.length++] = NaN;
    this.values[this.length++] = value;
  }

  finish(length: number): Column {
    return grown(this.values, length).fill(NaN, this.length, length);
  }
}

export class ExchangeCollector {
  private status: Uint16Array = sharedColumn(Uint16Array, 0);
  private result: Uint8Array = sharedColumn(Uint8Array, 0);
  private loggedBytes: Float64Array = sharedColumn(Float64Array, 0);
  private elapsedMs: Uint32Array = sharedColumn(Uint32Array, 0);
  private readonly headers = CACHING_HEADERS.flatMap((header) =>
    Object.entries(HEADER_COLUMNS[header]).map(
      ([name, type]) => new SparseColumn(header, name as HeaderColumn, type),
    ),
  );

  grow(room: number): void {
    this.status = grown(this.status, room);
    this.result = grown(this.result, room);
    this.loggedBytes = grown(this.loggedBytes, room);
    this.elapsedMs = grown(this.elapsedMs, room);
  }

  set(at: number, entry: Entry, elapsedMs: number): void {
    this.status[at] = entry.status;
    this.result[at] = entry.result;
    this.loggedBytes[at] = entry.sizeBytes;
    this.elapsedMs[at] = elapsedMs;
    if (entry.headers !== undefined) this.setHeaders(at, entry.headers);
  }

  /** Takes request `i` of a trace file. */
  copy(at: number, from: Exchanges, i: number): void {
    this.status[at] = from.status[i];
    this.result[at] = from.result[i];
    this.loggedBytes[at] = from.loggedBytes[i];
    this.elapsedMs[at] = from.elapsedMs[i];
    if (from.loggedHeaders.length === 0) return;
    for (const column of this.headers) {
      const values = from.headers[column.name];
      if (values !== undefined) column.set(at, values[i]);
    }
  }

  finish(length: number, logging: Logging): Exchanges {
    const { status, result, loggedBytes, elapsedMs } = this;
    const replies: Partial<Record<string, Column>> = { status, result, loggedBytes, elapsedMs };
    return makeExchanges(logging, (_, name) => {
      const header = this.headers.find((column) => column.name === name);
      return ((header?.finish(length) ?? replies[name]) as Column).subarray(0, length);
    });
  }

  private setHeaders(at: number, headers: LoggedHeaders): void {
    for (const column of this.headers) {
      const text = trimBlanks(headers[column.header] ?? '');
      if (text !== '' && text !== '-') column.set(at, HEADER_VALUES[column.name](text));
    }
  }
}

/** What holds for all of several files. Where their timestamps differ, they pass for starts. */
export function commonLogging(files: readonly Logging[]): Logging {
  const writer = files.at(0)?.writer ?? null;
  return {
    timeIs: files.every(({ timeIs }) => timeIs === 'end') ? 'end' : 'start',
    countsHeaders: files.every(({ countsHeaders }) => countsHeaders),
    writer: files.every((file) => file.writer === writer) ? writer : null,
    loggedHeaders: CACHING_HEADERS.filter((name) =>
      files.every(({ loggedHeaders }) => loggedHeaders.includes(name)),
    ),
  };
}
