// Rows of named cells to records, for CSV and JSON alike.
import { fromByteString, quote, someOf, trimBlanks } from '../../support/text.js';
import { type ColumnField, type ColumnMap, NO_COLUMN } from './columns.js';
import { type FormatOptions, SQUID_LOGGING } from '../format.js';
import { headerColumns } from './header-columns.js';
import { guessColumns, type Guesses } from './guesses.js';
import { numberParser, type NumberParser } from './numbers.js';
import {
  type Logging,
  type CachingHeader,
  type Field,
  FIELDS,
  type LoggedHeaders,
  type LogRecord,
} from '../record.js';
import { countToMs, epochToMs, timeParser } from '../time.js';

export type Row = readonly (string | undefined)[];

export interface Table {
  header: readonly string[];
  map: ColumnMap;
  sample: readonly Row[];
  /** The decimal mark to assume where nothing shows it. */
  usualMark?: '.';
}

const UNKNOWN = /^(?:|-|-1|null|none|#?n\/?a|nan)$/i;
/** A client's port changes with every connection. */
const WITH_PORT = /^(\d+\.\d+\.\d+\.\d+|\[[\da-f:.]+\]):\d+$/i;
const SQUID_TAG = /^(?:TCP|UDP)_[A-Z]/;
/** A spreadsheet counts days from 30 December 1899. */
const DAYS_TO_1970 = 25_569;
const DAY_MS = 86_400_000;

export class RowReader {
  readonly fields: Field[];
  readonly columns: string;
  readonly warnings: string[];
  readonly logging: Partial<Logging>;
  /** The columns that are read. */
  readonly used: number[];
  private readonly headers: [CachingHeader, number][];
  private readonly names: string[];
  private readonly index: ColumnMap['index'];
  private readonly number: NumberParser;
  private readonly date: (text: string) => number | undefined;
  private readonly units: Guesses['units'];

  constructor({ header, map, sample, usualMark }: Table, options: FormatOptions) {
    const index = (this.index = map.index);
    const cells = (field: ColumnField): string[] =>
      sample.map((row) => this.cell(row, field) ?? '');
    this.names = header.map(fromByteString);
    this.fields = FIELDS.filter((field) => index[field] !== undefined);
    const unread = this.names.filter((name, i) => name !== '' && !Object.values(index).includes(i));
    // This text is stored with results and tells traces apart, so headers' columns do not change it.
    this.columns =
      Object.entries(index)
        .map(([field, column]) => `${field}=${this.names[column]}`)
        .join(',') + (unread.length > 0 ? `; not read: ${someOf(unread, 12)}` : '');
    const numbers = [...cells('time'), ...cells('elapsed')];
    this.number = numberParser(numbers, cells('size'), options.decimal, usualMark);
    const stamps = sample.map((row) => this.stamp(row) ?? '');
    this.date = timeParser(stamps, options.dateOrder);
    const guesses = guessColumns({ names: this.names, map, cells, number: this.number }, options);
    this.units = guesses.units;
    this.warnings = guesses.warnings;

    this.headers = headerColumns(header, map, sample);
    this.used = [...Object.values(index), ...this.headers.map(([, column]) => column)];
    const squid = [...cells('result'), ...cells('status')].some((tag) => SQUID_TAG.test(tag));
    this.logging = {
      ...(squid ? SQUID_LOGGING : {}),
      loggedHeaders: this.headers.map(([name]) => name),
    };
    if (this.headers.some(([, column]) => column === index.size))
      this.logging.countsHeaders = false;
  }

  read(row: Row, withHeaders = false): LogRecord | undefined {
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
    const [result, resultStatus] = this.cell(row, 'result')?.split(/\/(?=\d{1,3}$)/) ?? [];
    const statusParts = (this.cell(row, 'status') ?? resultStatus)?.split(/\/(?=\d{1,3}$)/);
    const status = this.status(statusParts?.at(-1));
    const sizeBytes = this.amount(this.cell(row, 'size'), true);
    const elapsed = this.amount(this.cell(row, 'elapsed'), false);
    const timeMs = this.time(row);
    if ([status, sizeBytes, elapsed, timeMs].some(Number.isNaN)) return undefined;
    return {
      url,
      timeMs,
      elapsedMs: elapsed === undefined ? undefined : elapsed * this.units.elapsedMs,
      client: this.cell(row, 'client')?.replace(WITH_PORT, '$1'),
      user: this.cell(row, 'user'),
      method,
      status,
      sizeBytes,
      result: result ?? statusParts?.at(-2),
      hierarchy: this.cell(row, 'hierarchy'),
      headers: withHeaders && this.headers.length > 0 ? this.readHeaders(row) : undefined,
    };
  }

  /** Which cell keeps a row from being read. */
  fault(row: Row): string | undefined {
    const readings: [ColumnField, number | undefined, string][] = [
      ['url', this.cell(row, 'url') === '' ? NaN : 0, 'a URL'],
      ['time', this.time(row), 'a date and time'],
      ['size', this.amount(this.cell(row, 'size'), true), 'a whole number of bytes'],
      ['elapsed', this.amount(this.cell(row, 'elapsed'), false), 'a plain number'],
      ['status', this.status(this.cell(row, 'status')?.split('/').at(-1)), 'an HTTP status'],
    ];
    const [field, , expected] = readings.find(([, value]) => Number.isNaN(value)) ?? [];
    if (field === undefined) return undefined;
    const value = quote(fromByteString(this.cell(row, field) ?? ''), 60);
    return (
      `${value} in the column ${quote(this.names[this.index[field] ?? 0], 40)} is not ${expected}. ` +
      `Name another column with --columns ${field}=NAME` +
      (field === 'url' ? '.' : `, or none with --columns ${field}=${NO_COLUMN}.`)
    );
  }

  private readHeaders(row: Row): LoggedHeaders {
    const headers: LoggedHeaders = {};
    for (const [name, column] of this.headers) {
      const text = trimBlanks(row[column] ?? '');
      // An Expires of -1 is a value: the reply is stale at once.
      if (text === '-1' || !UNKNOWN.test(text)) headers[name] = text;
    }
    return headers;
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

  private status(text: string | undefined): number | undefined {
    return this.amount(text?.replace(/(?<=^\d{3}) [A-Z].*$/, ''), true);
  }

  private stamp(row: Row): string | undefined {
    const time = this.cell(row, 'time');
    const date = this.cell(row, 'date');
    if (date === undefined || time === undefined) return time;
    if (/^\d\d?:\d\d/.test(time)) return `${date} ${time}`;
    // Beside a date that has its own clock, a small number is a duration.
    return date.includes(':') && /^\d{1,8}(?:[.,]\d+)?$/.test(time) ? date : time;
  }

  private time(row: Row): number | undefined {
    const stamp = this.stamp(row);
    if (stamp === undefined) return undefined;
    const unit = this.units.time;
    if (unit === undefined) {
      return this.date(stamp) ?? epochToMs(this.number(stamp, false) ?? NaN) ?? NaN;
    }
    const count = this.number(stamp, false);
    if (count === undefined) return this.date(stamp) ?? NaN;
    return (
      (unit === 'days' ? countToMs(count - DAYS_TO_1970, DAY_MS) : countToMs(count, unit)) ?? NaN
    );
  }
}
