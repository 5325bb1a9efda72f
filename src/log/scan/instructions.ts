// A layout's steps in the form that the scanner runs: objects of one shape, linked in order, with
// every class and length turned into numbers.
import { SCAN_ROLES, type ScanLayout, type Step } from './plan.js';
import { StampReader } from './stamps.js';

export const KINDS = {
  /** Only the fixed text. */
  nothing: 0,
  /** Text that ends at a byte below `lowest` or at one of two others. It is read four bytes at a time. */
  untilStop: 1,
  inClass: 2,
  number: 3,
  stamp: 4,
  fork: 5,
} as const;
export const ESCAPES = [undefined, 'csv', 'json'] as const;

const SPACE = 32;
const fourTimes = (byte: number): number => Math.imul(byte, 0x01010101);
const asBits = (numbers: readonly number[]): number =>
  numbers.reduce((bits, number) => bits | (1 << number), 0);

export class Instruction {
  readonly kind: number;
  readonly role: number;

  // The fixed text: its first four bytes, and then pairs of further bytes and their mask
  readonly length: number;
  readonly head = new Int32Array(2);
  readonly rest: Int32Array;
  readonly padded: boolean;

  // Text
  readonly allowed = new Uint8Array(256);
  readonly allowedFirst = new Uint8Array(256);
  /** `lowest` and the two stops, each in all four bytes of a number. */
  readonly stops = new Int32Array(3);
  readonly least: number;
  readonly most: number;
  readonly escapes: number;

  // A number. Its lengths are sets of bits.
  readonly digits: number;
  readonly decimals: number;
  readonly blanks: readonly string[];
  readonly noLeadingZero: boolean;
  readonly unitMs: Float64Array;

  readonly stamp: StampReader | null;

  constructor(
    { before, padded = false, role = 'none', text, number, stamp }: Step,
    readonly next: Instruction | null,
    /** In a fork, this follows in place of `next` if a double quote does. */
    readonly quoted: Instruction | null = null,
  ) {
    this.role = SCAN_ROLES.indexOf(role);
    this.length = before.length;
    this.padded = padded;
    const pairs = [];
    for (let at = 0; at === 0 || at < before.length; at += 4) {
      const word = Buffer.alloc(4);
      const bytes = word.write(before.slice(at, at + 4), 'latin1');
      pairs.push(word.readInt32LE(), 2 ** (8 * bytes) - 1);
    }
    this.head.set(pairs.slice(0, 2));
    this.rest = Int32Array.from(pairs.slice(2));

    const refused: number[] = [];
    for (let byte = SPACE; text !== undefined && byte < 256; byte++) {
      const character = String.fromCharCode(byte);
      // To JavaScript, and so to fast-csv, byte 160 is a space too.
      this.allowedFirst[byte] = Number((text.first ?? /\S/).test(character));
      if (text.bytes.test(character)) this.allowed[byte] = 1;
      else if (byte > SPACE) refused.push(byte);
    }
    this.stops.set(
      [this.allowed[SPACE] ? SPACE : SPACE + 1, refused[0] ?? 0, refused[1] ?? 0].map(fourTimes),
    );
    this.least = text?.least ?? 0;
    this.most = text?.most ?? 2 ** 29;
    this.escapes = ESCAPES.indexOf(text?.escapes);

    this.digits = asBits(number?.digits ?? []);
    this.decimals = asBits(number?.decimals ?? [0]);
    this.blanks = number?.blanks ?? [];
    this.noLeadingZero = number?.noLeadingZero ?? false;
    this.unitMs = Float64Array.of(number?.unitMs ?? 1);
    this.stamp = stamp ? new StampReader(stamp) : null;

    if (quoted !== null) this.kind = KINDS.fork;
    else if (text) this.kind = refused.length <= 2 ? KINDS.untilStop : KINDS.inClass;
    else this.kind = number ? KINDS.number : stamp ? KINDS.stamp : KINDS.nothing;
  }
}

/** The first instruction of a layout, which `next` is to follow. */
export function compile(layout: ScanLayout, next: Instruction | null = null): Instruction | null {
  return layout.reduceRight((after, part) => {
    if (!('bare' in part)) return new Instruction(part, after);
    const [first, ...others] = part.quoted;
    const quoted = [{ ...first, before: `"${first.before}` }, ...others, { before: '"' }];
    return new Instruction(
      { before: part.before },
      compile(part.bare, after),
      compile(quoted, after),
    );
  }, next);
}

export function hasRole(layout: ScanLayout, role: Step['role']): boolean {
  return layout.some((part) => ('bare' in part ? hasRole(part.quoted, role) : part.role === role));
}
