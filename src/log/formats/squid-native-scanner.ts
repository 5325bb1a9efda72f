// The native format straight from bytes, with no string made for a line. It takes only the line
// that Squid usually writes: ten fields with spaces between them. Any other line goes to the general
// parser in squid-native.ts, and a property test holds the two equal.
import { Interner, viewOf } from '../../support/interner.js';
import type { ByteStream } from '../chunks.js';
import { ENTRIES_AT_ONCE, classifyMethod, Entry, type Method } from '../entry.js';
import type { LineReader } from '../lines.js';
import { resultOf, type Route, routeOf, tagResult } from '../results.js';

const LF = 10;
const CR = 13;
const SPACE = 32;
const DOT = 46;
const SLASH = 47;
const ZERO = 48;
const GET_AND_SPACE = 0x20544547;
const UNUSUAL = -1;
/** Words are read four bytes at a time, so a buffer's last few bytes are not scanned in place. */
const OVERREAD = 4;
const MOST_WORDS = 4096;

/** Remembers what each of the few distinct words in a field means. */
class Vocabulary<T> {
  private readonly words = new Interner();
  private readonly meanings: (T | undefined)[] = [];

  constructor(private readonly interpret: (word: string) => T | undefined) {}

  meaning(view: DataView, start: number, end: number): T | undefined {
    if (this.meanings.length === MOST_WORDS) return undefined;
    const id = this.words.intern(view, start, end);
    if (id === this.meanings.length) this.meanings.push(this.interpret(this.words.nameAt(id)));
    return this.meanings[id];
  }
}

/** The position of the first byte from `at` on that is a space or below it. */
function wordEnd(view: DataView, at: number): number {
  for (; ; at += 4) {
    const bytes = view.getInt32(at, true);
    // The lowest marked byte is the first one under 0x21; marks above it may be false.
    const marks = (bytes - 0x21212121) & ~bytes & 0x80808080;
    if (marks !== 0) return at + ((31 - Math.clz32(marks & -marks)) >> 3);
  }
}

class Scanner {
  private readonly entries = Array.from({ length: ENTRIES_AT_ONCE }, () => new Entry());
  private readonly methods = new Vocabulary<Method>(classifyMethod);
  private readonly results = new Vocabulary<number>((result) =>
    /^(?!UDP_)[A-Z_]+$/.test(result) ? tagResult(result) : undefined,
  );
  private readonly hierarchies = new Vocabulary<Route>((code) =>
    /^[A-Z][A-Z_]*$/.test(code) ? routeOf(code) : undefined,
  );

  constructor(private readonly reader: LineReader) {}

  /** Reads the lines from `at` to `end`, which follows an LF and precedes OVERREAD more bytes. */
  scan(bytes: Buffer, at: number, end: number): void {
    const view = viewOf(bytes);
    const { entries, reader } = this;
    while (at < end) {
      let [count, lineEnd] = [0, 0];
      for (; count < ENTRIES_AT_ONCE && at < end; count++, at = lineEnd + 1) {
        if ((lineEnd = this.scanLine(bytes, view, at, entries[count])) === UNUSUAL) break;
      }
      reader.accept(entries, count);
      if (lineEnd !== UNUSUAL) continue;
      lineEnd = bytes.indexOf(LF, at);
      reader.read(bytes.toString('latin1', at, lineEnd));
      at = lineEnd + 1;
    }
  }

  /** Fills the entry and returns the position of the line's LF. No loop here passes an LF. */
  private scanLine(bytes: Buffer, view: DataView, at: number, entry: Entry): number {
    let start = at;
    let digit: number;

    let timeMs = 0;
    for (; (digit = bytes[at] - ZERO) >>> 0 < 10; at++) timeMs = 10 * timeMs + digit;
    if (at === start || at - start > 10 || bytes[at] !== DOT) return UNUSUAL;
    for (start = ++at; (digit = bytes[at] - ZERO) >>> 0 < 10; at++) timeMs = 10 * timeMs + digit;
    if (at - start !== 3 || bytes[at] !== SPACE) return UNUSUAL;
    while (bytes[at] === SPACE) at++;

    let elapsedMs = 0;
    for (start = at; (digit = bytes[at] - ZERO) >>> 0 < 10; at++)
      elapsedMs = 10 * elapsedMs + digit;
    if (at === start || at - start > 9 || bytes[at] !== SPACE) return UNUSUAL;

    entry.clientStart = ++at;
    entry.clientEnd = at = wordEnd(view, at);
    if (at === entry.clientStart || bytes[at] !== SPACE) return UNUSUAL;

    at = wordEnd(view, (start = at + 1));
    if (at - start < 5 || bytes[at] !== SPACE || bytes[at - 4] !== SLASH) return UNUSUAL;
    const result = this.results.meaning(view, start, at - 4);
    let status = 0;
    for (at -= 3; (digit = bytes[at] - ZERO) >>> 0 < 10; at++) status = 10 * status + digit;
    if (result === undefined || bytes[at] !== SPACE) return UNUSUAL;

    let sizeBytes = 0;
    for (start = ++at; (digit = bytes[at] - ZERO) >>> 0 < 10; at++) {
      sizeBytes = 10 * sizeBytes + digit;
    }
    if (at === start || at - start > 15 || bytes[at] !== SPACE) return UNUSUAL;

    let method: Method | undefined = 'get';
    if (view.getInt32(++at, true) === GET_AND_SPACE) {
      at += 3;
    } else {
      at = wordEnd(view, (start = at));
      method = this.methods.meaning(view, start, at);
      if (at === start || method === undefined || bytes[at] !== SPACE) return UNUSUAL;
    }

    entry.urlStart = ++at;
    entry.urlEnd = at = wordEnd(view, at);
    if (at === entry.urlStart || bytes[at] !== SPACE) return UNUSUAL;

    entry.userStart = ++at;
    entry.userEnd = at = wordEnd(view, at);
    if (at === entry.userStart || bytes[at] !== SPACE) return UNUSUAL;

    // The code's letters all lie above the slash.
    for (start = ++at; bytes[at] > SLASH;) at++;
    if (bytes[at] !== SLASH) return UNUSUAL;
    const hierarchy = this.hierarchies.meaning(view, start, at);
    at = wordEnd(view, at);
    if (hierarchy === undefined || bytes[at] !== SPACE) return UNUSUAL;

    at = wordEnd(view, at + 1);
    if (bytes[at] === CR) at++;
    if (bytes[at] !== LF) return UNUSUAL;

    entry.view = view;
    entry.timeMs = timeMs;
    entry.elapsedMs = elapsedMs;
    entry.status = status;
    entry.sizeBytes = sizeBytes;
    entry.method = method;
    entry.result = resultOf(result, hierarchy, status);
    return at;
  }
}

export async function scanNative(stream: ByteStream, reader: LineReader): Promise<void> {
  const scanner = new Scanner(reader);
  let carried: Buffer[] = [];
  /** Scans the carried lines from a padded copy, and keeps what follows the last of them. */
  const scanCarried = (): void => {
    const bytes = Buffer.concat([...carried, Buffer.alloc(OVERREAD)]);
    const end = bytes.lastIndexOf(LF) + 1;
    scanner.scan(bytes, 0, end);
    carried = [bytes.subarray(end, -OVERREAD)];
  };

  for await (const chunk of stream) {
    const start = chunk.indexOf(LF) + 1;
    let end = 0;
    if (start > 0) {
      carried.push(chunk.subarray(0, start));
      scanCarried();
      end = Math.max(start, chunk.subarray(0, -OVERREAD).lastIndexOf(LF) + 1);
      scanner.scan(chunk, start, end);
    }
    carried.push(chunk.subarray(end));
    if (chunk.includes(LF, end)) scanCarried();
  }
  const last = Buffer.concat(carried);
  if (last.length > 0) reader.read(last.toString('latin1'));
}
