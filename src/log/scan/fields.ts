// Finds the fields of a line in its bytes, by running a layout's instructions. No instruction passes
// an LF, so none needs to know where the line ends.
import { ESCAPES, type Instruction, KINDS } from './instructions.js';
import { SCAN_ROLES } from './plan.js';

// V8 folds a constant into the code only if it is neither exported nor imported.
const {
  untilStop: UNTIL_STOP,
  inClass: IN_CLASS,
  number: NUMBER,
  stamp: STAMP,
  fork: FORK,
} = KINDS;
const CSV = ESCAPES.indexOf('csv');
const ELAPSED = SCAN_ROLES.indexOf('elapsed');
const NO_FIT = -1;
const LF = 10;
const CR = 13;
const SPACE = 32;
const QUOTE = 34;
const DOT = 46;
const ZERO = 48;
/** ` : `, with which nginx goes on to a further value. */
const LIST_GOES_ON = 0x203a20;
const LONGEST_PADDING = 200;

export const UNUSUAL = NO_FIT;
/** Bytes are read several at a time, so this many must follow the last line in its buffer. */
export const OVERREAD = 64;

/** What was found in a line, by role. */
export class Fields {
  readonly starts = new Int32Array(SCAN_ROLES.length);
  readonly ends = new Int32Array(SCAN_ROLES.length);
  readonly values = new Float64Array(SCAN_ROLES.length);
  /** Whether the time was a date, and so is in milliseconds already. */
  isDated = false;
}

function stopFrom(view: DataView, at: number, stops: Int32Array): number {
  const lowest = stops[0];
  const first = stops[1];
  const second = stops[2];
  for (; ; at += 4) {
    const bytes = view.getInt32(at, true);
    const a = bytes ^ first;
    const b = bytes ^ second;
    // The lowest marked byte is the first stop. Marks above it may be false.
    const marks =
      (((bytes - lowest) & ~bytes) | ((a - 0x01010101) & ~a) | ((b - 0x01010101) & ~b)) &
      0x80808080;
    if (marks !== 0) return at + ((31 - Math.clz32(marks & -marks)) >> 3);
  }
}

/** Goes on with a text that has stopped at `at`, for as long as it stops at escapes. */
function pastEscapes(step: Instruction, bytes: Buffer, view: DataView, at: number): number {
  for (;;) {
    let length = 0;
    if (step.escapes === CSV) length = bytes[at] === QUOTE && bytes[at + 1] === QUOTE ? 2 : 0;
    else if (bytes[at] !== QUOTE)
      length =
        /^\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/.exec(bytes.toString('latin1', at, at + 6))?.[0]
          .length ?? 0;
    if (length === 0) return at;
    at = stopFrom(view, at + length, step.stops);
  }
}

function matchesRest({ rest }: Instruction, view: DataView, at: number): boolean {
  for (let i = 0; i < rest.length; i += 2) {
    if ((view.getInt32((at += 4), true) & rest[i + 1]) !== rest[i]) return false;
  }
  return true;
}

function blankEnd({ blanks }: Instruction, bytes: Buffer, at: number): number {
  for (const word of blanks) {
    let i = 0;
    while (i < word.length && bytes[at + i] === word.charCodeAt(i)) i++;
    if (i === word.length) return at + i;
  }
  return NO_FIT;
}

/** A date's pattern might take this for its zone. */
function isZoneNext(bytes: Buffer, at: number): boolean {
  const isSigned = bytes[at + 1] === 43 || bytes[at + 1] === 45;
  return bytes[at] === SPACE && isSigned && (bytes[at + 2] - ZERO) >>> 0 < 10;
}

/** Returns the position of the line's LF, or `UNUSUAL`. */
export function findFields(
  first: Instruction | null,
  bytes: Buffer,
  view: DataView,
  at: number,
  fields: Fields,
): number {
  const { starts, ends, values } = fields;
  values[ELAPSED] = 0;
  for (let step = first; step !== null;) {
    const { kind, role, head } = step;
    const ahead = view.getInt32(at, true);
    if ((ahead & head[1]) !== head[0] || (ahead & 0xffffff) === LIST_GOES_ON) return NO_FIT;
    if (step.length > 4 && !matchesRest(step, view, at)) return NO_FIT;
    let start = (at += step.length);
    if (step.padded) {
      while (bytes[at] === SPACE) at++;
      if (at - start > LONGEST_PADDING) return NO_FIT;
      start = at;
    }

    if (kind === UNTIL_STOP || kind === IN_CLASS) {
      if (kind === IN_CLASS) for (const { allowed } = step; allowed[bytes[at]] === 1;) at++;
      else at = stopFrom(view, at, step.stops);
      if (step.escapes !== 0) at = pastEscapes(step, bytes, view, at);
      if (at - start < step.least || at - start > step.most) return NO_FIT;
      if (at > start && (step.allowedFirst[bytes[start]] === 0 || bytes[at - 1] === SPACE))
        return NO_FIT;
    } else if (kind === NUMBER) {
      let value = 0;
      let digit: number;
      for (; (digit = bytes[at] - ZERO) >>> 0 < 10; at++) value = 10 * value + digit;
      const digits = at - start;
      if (digits === 0) {
        if ((start = at = blankEnd(step, bytes, at)) === NO_FIT) return NO_FIT;
      } else {
        if (digits > 16 || ((step.digits >> digits) & 1) === 0) return NO_FIT;
        if (step.noLeadingZero && digits > 1 && bytes[start] === ZERO) return NO_FIT;
        let decimals = 0;
        let scale = 1;
        if (step.decimals !== 1 && bytes[at] === DOT) {
          for (at++; (digit = bytes[at] - ZERO) >>> 0 < 10; at++, decimals++, scale *= 10)
            value = 10 * value + digit;
          if (decimals === 0 || decimals > 16) return NO_FIT;
        }
        // Two exact numbers divide to the same double that `Number` gives for the text.
        if (((step.decimals >> decimals) & 1) === 0 || value > Number.MAX_SAFE_INTEGER)
          return NO_FIT;
        if (decimals > 0) value /= scale;
      }
      value *= step.unitMs[0];
      values[role] = role === ELAPSED ? values[role] + value : value;
    } else if (kind === FORK) {
      step = bytes[at] === QUOTE ? step.quoted : step.next;
      continue;
    } else if (kind === STAMP && step.stamp !== null) {
      at = step.stamp.read(bytes, view, at);
      if (at < 0 || isZoneNext(bytes, at)) return NO_FIT;
      values[role] = step.stamp.timeMs;
      fields.isDated = true;
    }
    starts[role] = start;
    ends[role] = at;
    step = step.next;
  }
  if (bytes[at] === CR) at++;
  return bytes[at] === LF ? at : NO_FIT;
}
