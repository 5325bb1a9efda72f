// oracleGeneral's 64-bit ids to the numbers of their URLs. An id's digits serve as its URL, but writing and comparing
// them for every request would take longer than the replay.
import { ID_DIGITS, OFFSETS, RECORD_BYTES, writeId } from '../../log/formats/oracle-general.js';
import { grown, release, scratchColumn, sharedColumn } from '../../support/columns.js';
import { type Interner, viewOf } from '../../support/interner.js';
import { scramble } from '../../support/random.js';

const ID = OFFSETS.id;
const RECORD = RECORD_BYTES;

const keyAt = (view: DataView, at: number): number =>
  view.getInt32(at + ID, true) ^ Math.imul(view.getInt32(at + ID + 4, true), 0x9e3779b1);

/** Ids are often consecutive. Those get consecutive pairs, and so never meet each other. */
const homeOf = (key: number, length: number): number =>
  ((key + scramble(key >>> (30 - Math.clz32(length)))) << 1) & (length - 2);

/** After four pairs in vain it jumps, since a run of ids may be long. The four steps add up to an odd one. */
const nextOf = (at: number, tries: number, key: number, length: number): number =>
  (at + (tries & 3 ? 2 : scramble(key) << 2)) & (length - 2);

export class IdTable {
  /** Pairs of a key and a URL's number + 1. With an id's upper half, its key settles the lower. */
  private table = scratchColumn(64);
  /** By URL, as far as the last that is not 0. */
  private highs: Int32Array = sharedColumn(Int32Array, 0);

  private readonly digits = new Uint8Array(ID_DIGITS);
  private readonly digitsView = viewOf(this.digits);

  /** `urls` must be empty, and get no other URL before `close`. */
  constructor(private readonly urls: Interner) {}

  /** Fills `found` with the URLs of the records from `start` on. */
  internAll(view: DataView, start: number, found: Int32Array): void {
    let { table, highs } = this;
    let { length } = table;
    // These reads do not wait for each other, as those below would.
    for (let i = 0; i < found.length; i++)
      found[i] = table[homeOf(keyAt(view, start + RECORD * i), length)];
    for (let i = 0; i < found.length; i++, start += RECORD) {
      const key = keyAt(view, start);
      const high = view.getInt32(start + ID + 4, true);
      let at = homeOf(key, length);
      let url;
      for (let tries = 1; (url = table[at + 1] - 1) >= 0; at = nextOf(at, tries++, key, length)) {
        if (table[at] === key && (url < highs.length ? highs[url] : 0) === high) break;
      }
      if (url < 0) {
        url = this.add(at, key, high, view.getUint32(start + ID, true));
        ({ table, highs } = this);
        ({ length } = table);
      }
      found[i] = url;
    }
  }

  close(): void {
    release(this.table);
  }

  private add(at: number, key: number, high: number, low: number): number {
    const url = this.urls.append(
      this.digitsView,
      writeId(high >>> 0, low, this.digits, ID_DIGITS),
      ID_DIGITS,
    );
    this.table[at] = key;
    this.table[at + 1] = url + 1;
    if (high !== 0) (this.highs = grown(this.highs, url + 1))[url] = high;
    if (url > 0.35 * this.table.length) this.rehash();
    return url;
  }

  private rehash(): void {
    const old = this.table;
    const table = (this.table = scratchColumn(2 * old.length));
    const { length } = table;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let at = homeOf(old[from], length);
      for (let tries = 1; table[at + 1] !== 0;) at = nextOf(at, tries++, old[from], length);
      table[at] = old[from];
      table[at + 1] = old[from + 1];
    }
    release(old);
  }
}
