const SLOTS = 1024;
/** A slot holds a word's length, and then its bytes four at a time. */
const SLOT_INTS = 16;
const LONGEST = 4 * (SLOT_INTS - 1) - 1;

/** Remembers what each of the few distinct words in a field means, so that no string is made for it. */
export class Vocabulary<T> {
  private readonly words = new Int32Array(SLOTS * SLOT_INTS).fill(-1);
  private readonly meanings: T[];

  constructor(private readonly interpret: (word: string) => T) {
    this.meanings = new Array<T>(SLOTS).fill(interpret(''));
  }

  /** It may read three bytes past `end`. */
  meaning(bytes: Buffer, view: DataView, start: number, end: number): T {
    const length = end - start;
    if (length > LONGEST) return this.interpret(bytes.toString('latin1', start, end));
    const whole = length & ~3;
    const last = view.getInt32(start + whole, true) & ((1 << (8 * (length & 3))) - 1);
    let hash = last ^ length;
    for (let i = 0; i < whole; i += 4) hash = Math.imul(hash, 31) ^ view.getInt32(start + i, true);
    const slot = Math.imul(hash, 0x9e3779b1) >>> 22;

    const words = this.words;
    const at = slot * SLOT_INTS + 1;
    let difference = (words[at - 1] ^ length) | (words[at + (whole >> 2)] ^ last);
    for (let i = 0; i < whole; i += 4)
      difference |= words[at + (i >> 2)] ^ view.getInt32(start + i, true);
    if (difference === 0) return this.meanings[slot];

    words[at - 1] = length;
    for (let i = 0; i < whole; i += 4) words[at + (i >> 2)] = view.getInt32(start + i, true);
    words[at + (whole >> 2)] = last;
    return (this.meanings[slot] = this.interpret(bytes.toString('latin1', start, end)));
  }
}
