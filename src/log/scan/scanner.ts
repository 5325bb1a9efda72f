// A format's usual lines to entries, straight from their bytes, with no string made for a line.
import { viewOf } from '../../support/interner.js';
import { classifyMethod, type Entry, isQueryTag } from '../entry.js';
import { resultOf, routeOf, tagResult } from '../results.js';
import { epochToMs } from '../time.js';
import { Fields, findFields, UNUSUAL } from './fields.js';
import { compile, hasRole, type Instruction } from './instructions.js';
import { SCAN_ROLES, type ScanLayout, type ScanPlan, type ScanRole } from './plan.js';
import { Vocabulary } from './vocabulary.js';

const numbered = (...roles: ScanRole[]): number[] => roles.map((role) => SCAN_ROLES.indexOf(role));
const [URL, HOST, QUERY, CLIENT, USER] = numbered('url', 'host', 'query', 'client', 'user');
const [METHOD, RESULT, HIERARCHY, STATUS] = numbered('method', 'result', 'hierarchy', 'status');
const [SIZE, ELAPSED, TIME, FRACTION] = numbered('size', 'elapsed', 'time', 'fraction');

const DASH = 45;
const DOT = 46;
const SLASH = 47;
const ZERO = 48;
const COLON = 58;
const EQUALS = 61;
const QUESTION_MARK = 63;
const BRACKET = 91;
const GET = 0x544547;
/** Added to the result of a tag that marks a peer's query. */
const QUERY_TAG = 256;
/** Blanks, comments and byte-order marks, which `LineReader` deals with. */
const UNUSUAL_STARTS = [' ', '\t', '#', '-- ', '\xef'];

/** Each layout has its own fields, so that a role which it lacks keeps its default. */
class Form {
  readonly first: Instruction | null;
  readonly fields = new Fields();
  readonly hasMethod: boolean;
  readonly hasTime: boolean;

  constructor(layout: ScanLayout) {
    this.first = compile(layout);
    this.hasMethod = hasRole(layout, 'method');
    this.hasTime = hasRole(layout, 'time');
    this.fields.values[STATUS] = 200;
  }
}

function indexOf(bytes: Buffer, byte: number, start: number, end: number): number {
  while (start < end && bytes[start] !== byte) start++;
  return start;
}

/** Where an IPv4 address ends, if a port follows it. Any other client ends at `end`. */
function addressEnd(bytes: Buffer, start: number, end: number): number {
  let colon = end;
  let at = start;
  for (let part = 0; part < 5; part++, at++) {
    const from = at;
    while (at < end && (bytes[at] - ZERO) >>> 0 < 10) at++;
    if (at === from || (at === end) !== (part === 4)) return end;
    if (part < 4 && bytes[at] !== (part < 3 ? DOT : COLON)) return end;
    if (part === 3) colon = at;
  }
  return colon;
}

export class Scanner {
  private bytes: Buffer = Buffer.alloc(0);
  private view = viewOf(this.bytes);
  /** Where the next URL that is made of several fields goes. */
  private spare = 0;
  /** The one that fitted last comes first. */
  private readonly forms: Form[];
  private readonly unusualStarts: string[];
  private readonly mayStartUnusually = new Uint8Array(256);
  private readonly countToMs: (count: number) => number | undefined;
  private readonly dropsPort: boolean;
  private readonly user: number;
  private readonly methods = new Vocabulary(classifyMethod);
  private readonly routes = new Vocabulary(routeOf);
  private readonly results: Vocabulary<number>;

  constructor(plan: ScanPlan) {
    this.forms = plan.layouts.map((layout) => new Form(layout));
    this.countToMs = plan.countToMs ?? epochToMs;
    this.dropsPort = plan.dropsPort ?? false;
    this.user = plan.clientIsUser ? CLIENT : USER;
    this.results = new Vocabulary((text) => {
      const tag = plan.tagOf?.(text) ?? text;
      return tagResult(tag) + (isQueryTag(tag) ? QUERY_TAG : 0);
    });
    this.unusualStarts = [...UNUSUAL_STARTS, ...(plan.unusualStarts ?? [])].map((start) =>
      start.toLowerCase(),
    );
    this.mayStartUnusually.forEach((_, byte, table) => {
      const letter = String.fromCharCode(byte).toLowerCase();
      table[byte] = Number(this.unusualStarts.some((start) => start.startsWith(letter)));
    });
  }

  /** From `spare` on, the buffer must have room for as many bytes as will be scanned before the next call. */
  use(bytes: Buffer, spare: number): void {
    if (bytes !== this.bytes) [this.bytes, this.view] = [bytes, viewOf(bytes)];
    this.spare = spare;
  }

  /** Fills the entry and returns the position of the line's LF, or else returns `UNUSUAL`. */
  scanLine(at: number, entry: Entry): number {
    const { bytes, view, forms } = this;
    if (this.mayStartUnusually[bytes[at]] === 1 && this.startsUnusually(at)) return UNUSUAL;
    for (let i = 0; i < forms.length; i++) {
      const form = forms[i];
      const end = findFields(form.first, bytes, view, at, form.fields);
      if (end === UNUSUAL) continue;
      if (i > 0) [forms[0], forms[i]] = [form, forms[0]];
      return this.fill(entry, form) ? end : UNUSUAL;
    }
    return UNUSUAL;
  }

  private startsUnusually(at: number): boolean {
    const { bytes } = this;
    return this.unusualStarts.some((start) => {
      let i = 0;
      // Setting this bit makes a letter small. It also makes some other bytes equal, which is harmless.
      while (i < start.length && (bytes[at + i] | 32) === (start.charCodeAt(i) | 32)) i++;
      return i === start.length;
    });
  }

  private fill(entry: Entry, { fields, hasMethod, hasTime }: Form): boolean {
    const { bytes, view } = this;
    const { starts, ends, values } = fields;
    let timeMs = NaN;
    if (hasTime) {
      timeMs = fields.isDated ? values[TIME] : (this.countToMs(values[TIME]) ?? NaN);
      if (Number.isNaN(timeMs)) return false;
      // The product may fall just short of a whole number.
      if (values[FRACTION] > 0 && Number.isInteger(timeMs / 1000))
        timeMs += Math.floor(values[FRACTION] + 1e-9);
    }

    entry.urlStart = starts[URL];
    entry.urlEnd = ends[URL];
    if (starts[URL] === ends[URL]) return false;
    const hasHost = starts[HOST] < ends[HOST] && bytes[starts[URL]] === SLASH;
    if ((hasHost || starts[QUERY] < ends[QUERY]) && !this.joinUrl(entry, fields, hasHost))
      return false;

    entry.clientStart = starts[CLIENT];
    entry.clientEnd = ends[CLIENT];
    if (this.dropsPort) {
      if (bytes[starts[CLIENT]] === BRACKET) return false;
      entry.clientEnd = addressEnd(bytes, starts[CLIENT], ends[CLIENT]);
    }
    entry.userStart = starts[this.user];
    entry.userEnd = ends[this.user];

    const tag = this.results.meaning(bytes, view, starts[RESULT], ends[RESULT]);
    const route = this.routes.meaning(bytes, view, starts[HIERARCHY], ends[HIERARCHY]);
    const [start, end] = [starts[METHOD], ends[METHOD]];
    if (tag >= QUERY_TAG) entry.method = 'peer-query';
    else if (!hasMethod || (end - start === 3 && (view.getInt32(start, true) & 0xffffff) === GET))
      entry.method = 'get';
    else entry.method = this.methods.meaning(bytes, view, start, end);

    entry.view = view;
    entry.timeMs = timeMs;
    entry.elapsedMs = values[ELAPSED];
    entry.status = values[STATUS] | 0;
    entry.sizeBytes = values[SIZE];
    entry.result = resultOf(tag & (QUERY_TAG - 1), route, entry.status);
    return true;
  }

  /** Puts the host before a path, and the query after it. */
  private joinUrl(entry: Entry, { starts, ends }: Fields, hasHost: boolean): boolean {
    const { bytes } = this;
    let [query, queryEnd] = [starts[QUERY], ends[QUERY]];
    if (queryEnd - query === 1 && bytes[query] === DASH) queryEnd = query;
    if (query < queryEnd) {
      // A table may have a word such as `null` for no query.
      if (queryEnd - query <= 4 && indexOf(bytes, EQUALS, query, queryEnd) === queryEnd)
        return false;
      if (indexOf(bytes, QUESTION_MARK, starts[URL], ends[URL]) < ends[URL]) queryEnd = query;
    }
    entry.urlStart = this.spare;
    if (hasHost) this.append(starts[HOST], ends[HOST]);
    this.append(starts[URL], ends[URL]);
    if (query < queryEnd) {
      if (bytes[query] === QUESTION_MARK) query++;
      bytes[this.spare++] = QUESTION_MARK;
      this.append(query, queryEnd);
    }
    entry.urlEnd = this.spare;
    return true;
  }

  private append(start: number, end: number): void {
    const { view, spare } = this;
    for (let i = 0; i < end - start; i += 4)
      view.setInt32(spare + i, view.getInt32(start + i, true), true);
    this.spare += end - start;
  }
}
