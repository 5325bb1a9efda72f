// What a cache tells its peers about its contents. Changes show only once they are published.
import type { PairTable } from '../../../support/pair-table.js';
import type { BloomFilter } from '../../hash/bloom.js';

export interface Summary {
  change(object: number, held: boolean): void;
  /** Returns the bytes of the update. */
  publish(): number;
  lists(object: number): boolean;
}

const HEADER_BYTES = 32;
/** An MD5 of the URL. */
const KEY_BYTES = 16;
const FLIP_BYTES = 4;
/** A counter has four bits, and stays at the top once it gets there. */
const MOST_COUNT = 15;

/** The size of an update that names each object that came or went. */
export function exactUpdateBytes(changes: number): number {
  return HEADER_BYTES + KEY_BYTES * changes;
}

/** An update lists the bits that flipped, or is the whole filter if that is smaller. */
export function countingSummary(published: BloomFilter): Summary {
  const { bits, hashes } = published;
  const counts = new Uint8Array(bits.length);
  let touched: number[] = [];
  return {
    change(object, held) {
      for (let hash = 0; hash < hashes; hash++) {
        const at = published.position(object, hash);
        if (counts[at] === MOST_COUNT) continue;
        counts[at] += held ? 1 : -1;
        if (counts[at] === Number(held)) touched.push(at);
      }
    },
    publish() {
      let flips = 0;
      for (const at of touched) {
        const bit = Number(counts[at] > 0);
        flips += bits[at] ^ bit;
        bits[at] = bit;
      }
      touched = [];
      return HEADER_BYTES + Math.min(FLIP_BYTES * flips, published.bytes);
    },
    lists: (object) => published.has(object),
  };
}

export function exactSummary(published: PairTable, cache: number): Summary {
  let pending: [object: number, held: boolean][] = [];
  return {
    change: (object, held) => void pending.push([object, held]),
    publish() {
      for (const [object, held] of pending) published.set(cache, object, Number(held));
      const bytes = exactUpdateBytes(pending.length);
      pending = [];
      return bytes;
    },
    lists: (object) => published.get(cache, object) === 1,
  };
}
