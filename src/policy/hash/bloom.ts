// Bloom filters over objects, with a byte for each bit. Every cache uses the same hash functions.
import { DataError } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { scramble } from '../../support/random.js';

export class BloomFilter {
  readonly bits: Uint8Array;

  /** The size is rounded up to whole bytes, as they would be sent. */
  constructor(
    entries: number,
    bitsPerEntry: number,
    readonly hashes: number,
  ) {
    const length = 8 * Math.ceil((Math.max(1, entries) * bitsPerEntry) / 8);
    if (length > LIMITS.bloomBits)
      throw new DataError('A Bloom filter would be too large. Give fewer bits.');
    this.bits = new Uint8Array(length);
  }

  get bytes(): number {
    return this.bits.length / 8;
  }

  position(object: number, hash: number): number {
    return (scramble(scramble(object) + Math.imul(hash + 1, 0x9e3779b9)) >>> 1) % this.bits.length;
  }

  add(object: number): void {
    for (let hash = 0; hash < this.hashes; hash++) this.bits[this.position(object, hash)] = 1;
  }

  has(object: number): boolean {
    for (let hash = 0; hash < this.hashes; hash++) {
      if (this.bits[this.position(object, hash)] === 0) return false;
    }
    return true;
  }
}
