// Rows of named cells to records, for CSV and JSON alike.
import { distinct } from '../../support/collections.js';
import { fromByteString, quote, someOf, trimBlanks } from '../../support/text.js';
import { DAY_MS } from '../../support/units.js';
import {
  type ColumnField,
  type ColumnMap,
  columnsRead,
  NO_COLUMN,
  parseColumns,
} from './columns.js';
import { settleByValues } from './by-values.js';
import { Ambiguous, type FormatOptions, type Parser, SQUID_LOGGING } from '../format.js';
import { headerColumns } from './header-columns.js';
import { guessColumns, type Guesses } from './guesses.js';
import type { CellReading } from './scan-cells.js';
import { numberParser, type NumberParser } from './numbers.js';
import {
  type Logging,
  type CachingHeader,
  FIELDS,
  type LoggedHeaders,
  type LogRecord,
} from '../record.js';
import { countToMs, epochToMs, timeParser } from '../time.js';
import {
  dropQuery,
  DURATION,
  durationMs,
  firstAddress,
  sliceOf,
  unitName,
  withoutPort,
  withQuery,
} from '../values.js';

export type Row = readonly (string | undefined)[];

export interface Table {
  header: readonly string[];
  map: ColumnMap;
  sample: readonly Row[];
  /** The decimal mark to assume where nothing shows it. */
  usualMark?: '.';
}

const UNKNOWN = /^(?:|-|-1|null|none|#?n\/?a|nan)$/i;
/** A list of times, or a time with its unit. A decimal comma has no space after it. */
const SPELLED_DURATION = new RegExp(`^(?=.*(?:, | : |s$))${DURATION}$`);
const FLAG_TAGS = new Map(Object.entries({ 1: 'HIT', true: 'HIT', 0: 'MISS', false: 'MISS' }));
const NGINX_LOGGING: Partial<Logging> = { writer: 'nginx', timeIs: 'end' };
const SQUID_TAG = /^(?:TCP|UDP)_[A-Z]/;
/** A spreadsheet counts days from 30 December 1899. */
const DAYS_TO_1970 = 25_569;

/** Joins a scheme, a host, a path and a query as a URL has them, and anything else with slashes. */
function joinUrl(parts: string[]): string {
  const last = parts.findLastIndex((part) => !UNKNOWN.test(part));
  return parts.slice(1, last + 1).reduce((url, part) => {
    if (/^(?:https?|ftp)$/i.test(url)) return `${url}://${part}`;
    if (/^[/?]/.test(part)) return url + part;
    return url + (part.includes('=') && /(?<![:/])\/(?!\/)[^?]*$/.test(url) ? '?' : '/') + part;
  }, parts[0]);
}

/** This text is stored with results and tells traces apart, so headers' columns do not change it. */
function describeColumns(map: ColumnMap, names: readonly string[]): string {
  const read = columnsRead(map);
  const unread = names.filter((name, i) => name !== '' && !read.some(([, column]) => column === i));
  const pairs = (Object.keys(map.index) as ColumnField[]).map((field) => {
    const columns = read.filter(([each]) => each === field).map(([, column]) => names[column]);
    const unit = map.departs && field === 'elapsed' ? unitName(map.unitMs.elapsed) : undefined;
    return `${field}=${columns.join('+')}${unit === undefined ? '' : `:${unit}`}`;
  });
  return (
    pairs.join(',') +
    (map.departs ? `, as in ${map.layout?.name}` : '') +
    (unread.length > 0 ? `; not read: ${someOf(unread, 12)}` : '')
  );
}

export class RowReader {
  /** What a parser says of its file. */
  readonly traits: Pick<Parser, 'fields' | 'columns' | 'warnings' | 'logging' | 'undecided'>;
  /** The columns that are read. */
  readonly used: number[];
  private readonly headers: [CachingHeader, number][];
  private readonly names: string[];
  private readonly index: ColumnMap['index'];
  private readonly more: ColumnMap['more'];
  /** The tag is 1 or true for a hit. */
  private readonly flagsHits: boolean;
  private readonly forwarded: boolean;
  private readonly dropsQuery: boolean;
  private unitShown: boolean;
  private readonly number: NumberParser;
  private readonly date: (text: string) => number | undefined;
  private readonly units: Guesses['units'];
  private readonly sample: readonly Row[];

  constructor({ header, map, sample, usualMark }: Table, options: FormatOptions) {
    this.names = header.map(fromByteString);
    this.sample = sample;
    const column = (at: number): string[] => sample.map((row) => trimBlanks(row[at] ?? ''));
    const chosen = parseColumns(options.columns).map(({ field }) => field);
    settleByValues(map, this.names, column, chosen);
    this.dropsQuery = map.layout?.dropsQuery === true;
    const index = (this.index = map.index);
    this.more = map.more;
    const cells = (field: ColumnField): string[] =>
      sample.map((row) => this.cell(row, field) ?? '');
    const timed = index.end !== undefined;
    const fields = FIELDS.filter(
      (field) => index[field] !== undefined || (field === 'elapsed' && timed),
    );
    const columns = describeColumns(map, this.names);
    this.flagsHits = /cache|hit/i.test(this.names[index.result ?? -1] ?? '');
    this.forwarded =
      map.departs === true && /forwarded/i.test(this.names[index.client ?? -1] ?? '');
    const numbers = [...cells('time'), ...cells('elapsed')];
    this.number = numberParser(numbers, cells('size'), options.decimal, usualMark);
    const stamps = sample.map((row) => this.stamp(row) ?? '');
    this.date = timeParser(stamps, options.dateOrder);
    const guesses = guessColumns(
      { names: this.names, map, cells, column, number: this.number },
      options,
    );
    this.unitShown = !guesses.undecided;
    this.units = guesses.units;

    this.headers = headerColumns(header, map, sample);
    this.used = [...columnsRead(map), ...this.headers].map(([, at]) => at);
    const squid = [...cells('result'), ...cells('status')].some((tag) => SQUID_TAG.test(tag));
    const logging = {
      ...(guesses.nginx && index.result !== undefined ? NGINX_LOGGING : {}),
      ...(squid ? SQUID_LOGGING : {}),
      ...map.layout?.logging,
      loggedHeaders: this.headers.map(([name]) => name),
    };
    if (this.headers.some(([, column]) => column === index.size)) logging.countsHeaders = false;
    const { warnings, undecided } = guesses;
    this.traits = { fields, columns, warnings, logging, undecided };
  }

  read(row: Row, withHeaders = false): LogRecord | undefined {
    let url = this.more.url?.length ? joinUrl(this.cells(row, 'url')) : this.cell(row, 'url');
    if (url === undefined || url === '') return undefined;
    let method = this.cell(row, 'method');
    // A column may hold the whole request line.
    const request = /^([A-Z]{3,9}) (.+) HTTP\/[\d.]+$/s.exec(url);
    if (request !== null) [, method, url] = request;
    const query = this.cell(row, 'query') ?? '';
    if (!UNKNOWN.test(query)) url = withQuery(url, query);
    if (url.startsWith('/')) url = (this.cell(row, 'host') ?? '') + url;

    // Squid's two-part fields may come whole, as in TCP_MISS/200.
    const [result, resultStatus] = this.cell(row, 'result')?.split(/\/(?=\d{1,3}$)/) ?? [];
    const statusParts = (this.cell(row, 'status') ?? resultStatus)?.split(/\/(?=\d{1,3}$)/);
    const status = this.status(statusParts?.at(-1));
    const sizeBytes = this.amount(this.cell(row, 'size'), true);
    const timeMs = this.time(row);
    const elapsedMs = this.elapsed(row, timeMs);
    if ([status, sizeBytes, elapsedMs, timeMs].some(Number.isNaN)) return undefined;
    const client = this.cell(row, 'client');
    const tag = result ?? statusParts?.at(-2);
    const record: LogRecord = {
      url,
      timeMs,
      elapsedMs,
      client: client && (this.forwarded ? firstAddress(client) : withoutPort(client)),
      user: this.cell(row, 'user'),
      method,
      status,
      sizeBytes,
      result: tag && this.tagOf(tag),
      hierarchy: this.cell(row, 'hierarchy'),
      headers: withHeaders && this.headers.length > 0 ? this.readHeaders(row) : undefined,
    };
    sliceOf(record, this.cell(row, 'range') ?? '');
    if (this.dropsQuery) dropQuery(record);
    return record;
  }

  /** For the byte scanner, unless it lacks a step that `read` takes with these columns. */
  cellReading(): CellReading | undefined {
    const { units, sample } = this;
    const { user, ...others } = this.index;
    const clientIsUser = user !== undefined && user === others.client;
    const index: ColumnMap['index'] = clientIsUser ? others : this.index;
    const isJoined = Object.values(this.more).some((columns) => columns.length > 0);
    const columns = Object.values(index);
    if (isJoined || index.end !== undefined || distinct(columns).length < columns.length)
      return undefined;
    if (this.dropsQuery || !this.unitShown) return undefined;
    return {
      index,
      exampleOf: (field) => sample.map((row) => this.cell(row, field)).find(Boolean) ?? '',
      elapsedUnitMs: units.elapsedMs,
      hasPoint: this.readsPoint(),
      plan: {
        countToMs: (count) => this.countToMs(count),
        tagOf: (tag) => this.tagOf(tag),
        dropsPort: true,
        clientIsUser,
        hasHeaders: this.headers.length > 0,
      },
    };
  }

  /** Which cell keeps a row from being read. */
  fault(row: Row): string | undefined {
    const readings: [ColumnField, number | undefined, string][] = [
      ['url', this.cell(row, 'url') === '' ? NaN : 0, 'a URL'],
      ['time', this.time(row), 'a date and time'],
      ['size', this.amount(this.cell(row, 'size'), true), 'a whole number of bytes'],
      ['elapsed', this.elapsed(row, 0), 'a plain number'],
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

  private tagOf(text: string): string {
    return (this.flagsHits ? FLAG_TAGS.get(text.toLowerCase()) : undefined) ?? text;
  }

  private readsPoint(): boolean {
    try {
      return this.number('1.234', false) === 1.234;
    } catch (error) {
      if (error instanceof Ambiguous) return false;
      throw error;
    }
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

  private cells(row: Row, field: ColumnField): string[] {
    const more = (this.more[field] ?? []).map((column) => trimBlanks(row[column] ?? ''));
    return [this.cell(row, field) ?? '', ...more];
  }

  private elapsed(row: Row, startMs: number | undefined): number | undefined {
    const end = this.cell(row, 'end');
    if (end !== undefined) return Math.max(0, (this.date(end) ?? 0) - (startMs ?? 0));
    if (this.index.elapsed === undefined) return undefined;
    const unitMs = this.units.elapsedMs;
    let totalMs = 0;
    for (const text of this.cells(row, 'elapsed')) {
      const count = this.amount(text, false) ?? NaN;
      if (!this.unitShown && count > 0) this.requireUnit(text, count);
      const spelled = Number.isNaN(count) && SPELLED_DURATION.test(text);
      totalMs += spelled ? durationMs(text, unitMs) : count * unitMs;
    }
    return totalMs;
  }

  /** Loggers write milliseconds whole, so a first time with a fraction could be in either unit. */
  private requireUnit(text: string, count: number): void {
    this.unitShown = !/[.,]/.test(text) && Number.isInteger(count);
    if (this.unitShown) return;
    const name = this.names[this.index.elapsed ?? 0];
    throw new Ambiguous(
      `${quote(text)} in the column ${quote(name)} could be seconds or milliseconds, since the ` +
        `times before it are all 0. Say which with --columns ${quote(`elapsed=${name}:s`)} or :ms.`,
    );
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
    // A count may look like a date, which it is unless the column has a unit.
    const dated = this.units.time === undefined ? this.date(stamp) : undefined;
    const count = dated === undefined ? this.number(stamp, false) : undefined;
    return dated ?? (count === undefined ? this.date(stamp) : this.countToMs(count)) ?? NaN;
  }

  private countToMs(count: number): number | undefined {
    const unit = this.units.time;
    if (unit === undefined) return epochToMs(count);
    return unit === 'days' ? countToMs(count - DAYS_TO_1970, DAY_MS) : countToMs(count, unit);
  }
}
