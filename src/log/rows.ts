// Rows of named cells to records, for CSV and JSON alike.
import { fromByteString, quote, trimBlanks } from '../support/text.js';
import type { ColumnField, ColumnMap } from './columns.js';
import type { FormatOptions } from './format.js';
import { numberParser, type NumberParser } from './numbers.js';
import { type Field, FIELDS, type LogRecord } from './record.js';
import { epochToMs, timeParser } from './time.js';

export type Row = readonly (string | undefined)[];

export interface Table {
  header: readonly string[];
  map: ColumnMap;
  sample: readonly Row[];
  /** The decimal mark to assume where nothing shows it. */
  usualMark?: '.';
}

const UNKNOWN = /^(?:|-|-1|null|none|n\/?a|nan)$/i;

export class RowReader {
  readonly fields: Field[];
  readonly columns: string;
  readonly warnings: string[] = [];
  private readonly index: ColumnMap['index'];
  private readonly number: NumberParser;
  private readonly date: (text: string) => number | undefined;
  private readonly elapsedUnitMs: number;

  constructor({ header, map, sample, usualMark }: Table, options: FormatOptions) {
    const index = (this.index = map.index);
    const cells = (field: ColumnField): string[] =>
      sample.map((row) => this.cell(row, field) ?? '');
    const named = (column: number): string => fromByteString(header[column]);
    this.fields = FIELDS.filter((field) => index[field] !== undefined);
    this.columns = Object.entries(index)
      .map(([field, column]) => `${field}=${named(column)}`)
      .join(',');
    const numbers = [...cells('time'), ...cells('elapsed'), ...cells('size')];
    this.number = numberParser(numbers, options.decimal, usualMark);
    const stamps = sample.map((row) => this.stamp(row) ?? '');
    this.date = timeParser(stamps, options.dateOrder);

    this.elapsedUnitMs = map.elapsedUnitMs ?? 1;
    if (map.elapsedUnitMs === undefined && index.elapsed !== undefined) {
      // Loggers write milliseconds whole, and seconds with a fraction.
      const values = cells('elapsed').map((text) => this.number(text, false) ?? 0);
      const small = values.filter((value) => value < 10).length > values.length / 2;
      if (small && values.some((value) => !Number.isInteger(value))) {
        this.elapsedUnitMs = 1000;
        const name = named(index.elapsed);
        this.warnings.push(
          `the column ${quote(name)} has no unit and is read as seconds. ` +
            `If it holds milliseconds, pass --columns ${quote(`elapsed=${name}:ms`)}.`,
        );
      }
    }
  }

  read(row: Row): LogRecord | undefined {
    let url = this.cell(row, 'url');
    if (url === undefined || url === '') return undefined;
    let method = this.cell(row, 'method');
    // A column may hold the whole request line.
    const request = /^([A-Z]{3,9}) (.+) HTTP\/[\d.]+$/s.exec(url);
    if (request !== null) [, method, url] = request;
    const query = this.cell(row, 'query') ?? '';
    if (!UNKNOWN.test(query) && !url.includes('?')) url += `?${query.replace(/^\?/, '')}`;
    if (url.startsWith('/')) url = (this.cell(row, 'host') ?? '') + url;

    // Squid's two-part fields may come whole, as in TCP_MISS/200.
    const [result, resultStatus] = this.cell(row, 'result')?.split('/') ?? [];
    const statusParts = (this.cell(row, 'status') ?? resultStatus)?.split('/');
    const status = this.amount(statusParts?.at(-1), true);
    const sizeBytes = this.amount(this.cell(row, 'size'), true);
    const elapsed = this.amount(this.cell(row, 'elapsed'), false);
    const timeMs = this.time(row);
    if ([status, sizeBytes, elapsed, timeMs].some(Number.isNaN)) return undefined;
    return {
      url,
      timeMs,
      elapsedMs: elapsed === undefined ? undefined : elapsed * this.elapsedUnitMs,
      client: this.cell(row, 'client'),
      user: this.cell(row, 'user'),
      method,
      status,
      sizeBytes,
      result: result ?? statusParts?.at(-2),
      hierarchy: this.cell(row, 'hierarchy'),
    };
  }

  /** Nothing where there is no such column, and '' where this row leaves it out. */
  private cell(row: Row, field: ColumnField): string | undefined {
    const column = this.index[field];
    return column === undefined ? undefined : trimBlanks(row[column] ?? '');
  }

  private amount(text: string | undefined, whole: boolean): number | undefined {
    if (text === undefined) return undefined;
    return UNKNOWN.test(text) ? 0 : (this.number(text, whole) ?? NaN);
  }

  private stamp(row: Row): string | undefined {
    const time = this.cell(row, 'time');
    const date = this.cell(row, 'date');
    return date !== undefined && /^\d\d?:\d\d/.test(time ?? '') ? `${date} ${time}` : time;
  }

  private time(row: Row): number | undefined {
    const stamp = this.stamp(row);
    if (stamp === undefined) return undefined;
    return this.date(stamp) ?? epochToMs(this.number(stamp, false) ?? NaN) ?? NaN;
  }
}
