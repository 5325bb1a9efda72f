import { viewOf } from '../support/interner.js';
import type { LoggedHeaders, LogRecord } from './record.js';
import { resultOf, routeOf, tagResult } from './results.js';

export type Method = 'get' | 'connect' | 'peer-query' | 'other';

export function classifyMethod(method: string): Method {
  const upper = method.toUpperCase();
  if (upper === 'GET') return 'get';
  if (upper === 'CONNECT') return 'connect';
  return upper.startsWith('ICP_') || upper.startsWith('HTCP_') ? 'peer-query' : 'other';
}

export const isQueryTag = (result: string): boolean => result.startsWith('UDP_');

/**
 * A record as the trace builder takes it: text stays in its buffer, as spans of `view`. One entry
 * is filled again for each line.
 */
export class Entry {
  view: DataView = viewOf(new Uint8Array(0));
  urlStart = 0;
  urlEnd = 0;
  clientStart = 0;
  clientEnd = 0;
  userStart = 0;
  userEnd = 0;
  timeMs = NaN;
  elapsedMs = 0;
  status = 0;
  sizeBytes = 0;
  method: Method = 'get';
  /** As in `Exchanges`. */
  result = 0;
  headers: LoggedHeaders | undefined = undefined;

  private scratch = Buffer.alloc(0);
  private scratchView = this.view;

  /** A format without methods or statuses lists requests that succeeded. */
  fill(record: LogRecord): this {
    const { url, client = '', user = '', result = '' } = record;
    const text = url + client + user;
    if (text.length > this.scratch.length) {
      this.scratch = Buffer.alloc(2 * text.length);
      this.scratchView = viewOf(this.scratch);
    }
    this.scratch.write(text, 'latin1');
    this.view = this.scratchView;
    this.urlStart = 0;
    this.urlEnd = this.clientStart = url.length;
    this.clientEnd = this.userStart = url.length + client.length;
    this.userEnd = text.length;
    this.timeMs = record.timeMs ?? NaN;
    this.elapsedMs = record.elapsedMs ?? 0;
    this.status = record.status ?? 200;
    this.sizeBytes = record.sizeBytes ?? 0;
    this.method = isQueryTag(result) ? 'peer-query' : classifyMethod(record.method ?? 'GET');
    this.result = resultOf(tagResult(result), routeOf(record.hierarchy ?? ''), this.status);
    this.headers = record.headers;
    return this;
  }
}

/** The most entries that a sink is given at once. */
export const ENTRIES_AT_ONCE = 64;

/** Lines that hold no record and are not damaged. */
export type Filler = 'blank' | 'comment' | 'header' | 'server-message';

/** Takes each line of a log, in order, as exactly one of three things. */
export interface Sink {
  /** Unless this is set, entries may come without their headers. */
  readonly wantsHeaders?: boolean;
  /** The first `count` of the entries, which are those of consecutive lines from `line` on. */
  entries(entries: readonly Entry[], count: number, line: number): void;
  /** Takes whole oracleGeneral records in place of their entries, or returns false. */
  records?(view: DataView, line: number): boolean;
  filler(kind: Filler): void;
  malformed(text: string, line: number): void;
}
