import { DataError } from '../support/errors.js';
import type { Logging, Field, LogRecord } from './record.js';
import type { ScanPlan } from './scan/plan.js';

export interface FormatOptions {
  /** A format's name, in place of detection. */
  format?: string;
  /** A format string of Squid, nginx, Apache or varnishncsa, as it stands in the configuration. */
  logformat?: string;
  /** `field=column,...` for columns, JSON keys or a line's fields that are not known by name. */
  columns?: string;
  /** `dmy` or `mdy`, where dates such as 01/02/2026 leave it open. */
  dateOrder?: string;
  /** `point` or `comma`, where numbers such as 1.234 leave it open. */
  decimal?: string;
}

/** A value with two readings, in a file whose format is clear. An option settles it. */
export class Ambiguous extends DataError {}

/** What is assumed of a log whose parser does not say. Starts leave the requests in their order. */
export const UNKNOWN_LOGGING: Logging = {
  timeIs: 'start',
  countsHeaders: false,
  writer: null,
  loggedHeaders: [],
};

export const SQUID_LOGGING: Partial<Logging> = {
  timeIs: 'end',
  countsHeaders: true,
  writer: 'squid',
};

/** Reads the lines of one file. Lines are byte strings. */
export interface Parser {
  fields: readonly Field[];
  /** What its times and sizes mean, who wrote it, and which headers a record's `headers` cover. */
  logging?: Partial<Logging>;
  /** What was assumed about the file, which the user should check. */
  warnings?: string[];
  /** Which column feeds which field, and which columns feed none. */
  columns?: string;
  /** Some field was blank or zero throughout the sample, so a longer one may read it better. */
  undecided?: boolean;
  /**
   * `cut` says that the line ended in NUL, as Squid ends a record that is too long. Headers need be
   * read only `withHeaders`.
   */
  parse(
    line: string,
    cut: boolean,
    withHeaders?: boolean,
  ): LogRecord | 'header' | 'blank' | 'server-message' | undefined;
  /** Sees each comment, which may be a header. */
  comment?(line: string): void;
  /** Why `parse` refuses a line, where one cell is to blame. */
  fault?(line: string): string | undefined;
  /** The records of a line that holds several, where their borders are certain. */
  split?(line: string): string[] | undefined;
  /** Called before each pass from the top of the file. */
  restart?(): void;
  /**
   * Sees each batch of lines before `parse` does. Unless the file ends there, it may leave out the
   * last few, which then come again with the next batch.
   */
  prepare?(lines: string[], atEnd: boolean): Promise<string[]>;
  /** For the byte scanner. Whoever changes what `parse` gives must take this away. */
  scanPlan?: () => ScanPlan | undefined;
}

export interface Format {
  name: string;
  aliases: readonly string[];
  /** Its lines cannot be another format's, so it holds if it reads most of them. */
  distinctive?: boolean;
  /** A parser for the file that starts with `sample`, unless it plainly has another format. */
  open(sample: string[], options: FormatOptions): Parser | undefined | Promise<Parser | undefined>;
}
