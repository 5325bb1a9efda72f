// Byte strings to dense ids, without making a JavaScript string. Keys lie end to end in pages of
// shared memory, and an open-addressed table holds each key's hash beside its id. A `Map` would
// stop at 16.7 million keys and take twice the memory.
import { grown, release, scratchColumn, sharedColumn } from './columns.js';
import { DataError } from './errors.js';
import { scramble } from './random.js';

/** Byte strings by id. It is plain data, so that it can pass between threads. */
export interface Names {
  pages: Uint8Array[];
  pageOf: Uint8Array;
  /** Where a name ends in its page. It starts where the one before it in that page ends. */
  ends: Uint32Array;
}

/** Pages double in size up to this, and are never moved. 255 of them hold some 60 GB. */
const LARGEST_PAGE_BYTES = 2 ** 28;
const MOST_PAGES = 255;
/** A table that is shorter than this grows fourfold, which saves time and wastes little. */
const SMALL_TABLE = 2 ** 21;

function startOf(pageOf: Uint8Array, ends: Uint32Array, id: number): number {
  return id > 0 && pageOf[id - 1] === pageOf[id] ? ends[id - 1] : 0;
}

export function nameBytes({ pages, pageOf, ends }: Names, id: number): Buffer {
  const { buffer, byteOffset } = pages[pageOf[id]];
  const start = startOf(pageOf, ends, id);
  return Buffer.from(buffer, byteOffset + start, ends[id] - start);
}

export function nameLength({ pageOf, ends }: Names, id: number): number {
  return ends[id] - startOf(pageOf, ends, id);
}

/** A name as a byte string. */
export function nameAt(names: Names, id: number): string {
  return nameBytes(names, id).toString('latin1');
}

/** The names of the given ids, which must be distinct, numbered anew in that order. */
export function selectNames(names: Names, ids: Iterable<number>): Names {
  const selected = new Interner();
  for (const id of ids) selected.internName(names, id);
  return selected.names();
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** `--sample` chooses objects by this hash, so its values must never change. */
export function hashBytes(view: DataView, start: number, end: number): number {
  let hash = end - start;
  let at = start;
  for (; at + 4 <= end; at += 4) {
    hash = Math.imul(hash ^ view.getInt32(at, true), 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  for (; at < end; at++) hash = Math.imul(hash ^ view.getUint8(at), 0x9e3779b1);
  return scramble(hash) | 0;
}

function place(table: Int32Array, hash: number, value: number): void {
  const mask = table.length - 2;
  let at = (hash << 1) & mask;
  while (table[at + 1] !== 0) at = (at + 2) & mask;
  table[at] = hash;
  table[at + 1] = value;
}

export class Interner {
  count = 0;
  /** Pairs of hash and id + 1, where 0 marks a free pair. */
  private table = scratchColumn(128);
  private readonly pages: Uint8Array[] = [sharedColumn(Uint8Array, 1024)];
  private readonly views: DataView[] = [viewOf(this.pages[0])];
  private pageOf: Uint8Array = sharedColumn(Uint8Array, 0);
  private ends: Uint32Array = sharedColumn(Uint32Array, 0);
  private used = 0;
  /** Kept only so that the reads of `warm` are not optimised away. */
  seen = 0;

  /** The id of the given bytes. Ids count from 0 in order of first appearance. */
  intern(view: DataView, start: number, end: number, hash = hashBytes(view, start, end)): number {
    const table = this.table;
    const mask = table.length - 2;
    let at = (hash << 1) & mask;
    for (; table[at + 1] !== 0; at = (at + 2) & mask) {
      if (table[at] === hash && this.matches(table[at + 1] - 1, view, start, end)) {
        return table[at + 1] - 1;
      }
    }
    this.append(view, start, end);
    table[at] = hash;
    table[at + 1] = this.count;
    if (this.count > 0.35 * table.length) this.rehash();
    return this.count - 1;
  }

  /**
   * Reads, for several hashes, the memory that `intern` will need, and writes the likely ids over
   * them (0 for a new key). These reads do not wait for each other, so their cache misses overlap.
   */
  warm(hashes: Int32Array, count: number): void {
    const { table, pages, pageOf, ends } = this;
    if (this.count === 0) return void hashes.fill(0);
    const mask = table.length - 2;
    let seen = 0;
    for (let i = 0; i < count; i++) seen |= table[(hashes[i] << 1) & mask];
    for (let i = 0; i < count; i++) {
      let at = (hashes[i] << 1) & mask;
      while (table[at + 1] !== 0 && table[at] !== hashes[i]) at = (at + 2) & mask;
      hashes[i] = Math.max(0, table[at + 1] - 1);
    }
    for (let i = 0; i < count; i++) seen |= ends[hashes[i]] | pageOf[hashes[i]];
    for (let i = 0; i < count; i++) {
      const [page, end] = [pages[pageOf[hashes[i]]], ends[hashes[i]]];
      if (end > 0) seen |= page[end - 1] | page[Math.max(0, end - 48)];
    }
    this.seen = seen;
  }

  internName(names: Names, id: number): number {
    const bytes = nameBytes(names, id);
    return this.intern(viewOf(bytes), 0, bytes.length);
  }

  /** Makes the table anew, from all the names. */
  index(): void {
    release(this.table);
    const table = (this.table = scratchColumn(2 ** Math.ceil(Math.log2(64 + 3 * this.count))));
    const { pageOf, ends, views } = this;
    for (let id = 0; id < this.count; id++)
      place(table, hashBytes(views[pageOf[id]], startOf(pageOf, ends, id), ends[id]), id + 1);
  }

  /** Nothing can be interned after this. */
  close(): void {
    release(this.table);
  }

  names(): Names {
    const pageOf = this.pageOf.subarray(0, this.count);
    const ends = this.ends.subarray(0, this.count);
    const pages = this.pages.with(-1, this.pages[this.pages.length - 1].subarray(0, this.used));
    return { pages, pageOf, ends };
  }

  nameAt(id: number): string {
    return nameAt({ pages: this.pages, pageOf: this.pageOf, ends: this.ends }, id);
  }

  private matches(id: number, view: DataView, start: number, end: number): boolean {
    const page = this.views[this.pageOf[id]];
    let at = startOf(this.pageOf, this.ends, id) | 0;
    if (this.ends[id] - at !== end - start) return false;
    for (; start + 4 <= end; start += 4, at += 4) {
      if (page.getInt32(at, true) !== view.getInt32(start, true)) return false;
    }
    for (; start < end; start++, at++) {
      if (page.getUint8(at) !== view.getUint8(start)) return false;
    }
    return true;
  }

  /** Adds a name that is known to be new. `intern` cannot find it until `index` is called. */
  append(view: DataView, start: number, end: number): number {
    if (this.used + end - start > this.pages[this.pages.length - 1].length) {
      this.addPage(end - start);
    }
    if (this.count === this.ends.length) this.ends = grown(this.ends, this.count + 1);
    if (this.count === this.pageOf.length) this.pageOf = grown(this.pageOf, this.count + 1);
    const last = this.pages.length - 1;
    const page = this.views[last];
    let at = this.used;
    for (; start + 4 <= end; start += 4, at += 4) {
      page.setInt32(at, view.getInt32(start, true), true);
    }
    for (; start < end; start++, at++) page.setUint8(at, view.getUint8(start));
    this.pageOf[this.count] = last;
    this.ends[this.count] = this.used = at;
    return this.count++;
  }

  private addPage(leastBytes: number): void {
    const last = this.pages.length - 1;
    if (last + 1 === MOST_PAGES) {
      throw new DataError(
        'The distinct URLs take over 60 GB. Replay a share of them with --sample 10%.',
      );
    }
    const bytes = Math.max(leastBytes, Math.min(2 * this.pages[last].length, LARGEST_PAGE_BYTES));
    this.pages[last] = this.pages[last].subarray(0, this.used);
    this.pages.push(sharedColumn(Uint8Array, bytes));
    this.views.push(viewOf(this.pages[last + 1]));
    this.used = 0;
  }

  private rehash(): void {
    const old = this.table;
    const table = (this.table = scratchColumn((old.length < SMALL_TABLE ? 4 : 2) * old.length));
    for (let from = 0; from < old.length; from += 2)
      if (old[from + 1] !== 0) place(table, old[from], old[from + 1]);
    release(old);
  }
}
