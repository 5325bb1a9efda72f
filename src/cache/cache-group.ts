// What every cache holds. The copies of one object form a chain, so memory grows with the objects
// and the stored copies, never with caches × objects.
import { resized } from '../support/columns.js';
import type { EvictionOrder, EvictionRule } from './eviction.js';

export const NO_COPY = 0;

// A copy's record. NEXT also chains the free records.
const OBJECT = 0;
const CACHE = 1;
const NEXT = 2;
const PREVIOUS = 3;
const RECORD = 4;

export class CacheGroup {
  readonly caches: number;
  readonly order: EvictionOrder;
  readonly usedBytes: Float64Array;
  /** Copies that each cache has given up. */
  readonly evictions: Float64Array;
  private readonly firstCopies: Int32Array;
  private copies = new Int32Array(0);
  private free = NO_COPY;
  private unused: number;

  constructor(
    readonly capacityBytes: Float64Array,
    readonly sizeBytes: Float64Array,
    rule: EvictionRule,
  ) {
    this.caches = this.unused = capacityBytes.length;
    this.order = rule.create(this.caches);
    this.usedBytes = new Float64Array(this.caches);
    this.evictions = new Float64Array(this.caches);
    this.firstCopies = new Int32Array(sizeBytes.length);
  }

  /** An object's copies, in no set order: `firstCopy`, then `nextCopy` until `NO_COPY`. */
  firstCopy(object: number): number {
    return this.firstCopies[object];
  }

  nextCopy(copy: number): number {
    return this.copies[RECORD * copy + NEXT];
  }

  cacheOf(copy: number): number {
    return this.copies[RECORD * copy + CACHE];
  }

  objectOf(copy: number): number {
    return this.copies[RECORD * copy + OBJECT];
  }

  /** A cache's copy of an object, or `NO_COPY`. Looking is not a use. */
  find(cache: number, object: number): number {
    let copy = this.firstCopy(object);
    while (copy !== NO_COPY && this.cacheOf(copy) !== cache) copy = this.nextCopy(copy);
    return copy;
  }

  /** The copy in the lowest-numbered cache that holds an object, or `NO_COPY`. */
  lowestCopy(object: number): number {
    let lowest = this.firstCopy(object);
    for (let copy = lowest; copy !== NO_COPY; copy = this.nextCopy(copy)) {
      if (this.cacheOf(copy) < this.cacheOf(lowest)) lowest = copy;
    }
    return lowest;
  }

  /** Whether another cache holds the same object. */
  isDuplicate(copy: number): boolean {
    return (this.copies[RECORD * copy + NEXT] | this.copies[RECORD * copy + PREVIOUS]) !== NO_COPY;
  }

  use(copy: number): void {
    this.order.used(this.cacheOf(copy), copy);
  }

  /** Stores an object that the cache lacks. One that is larger than the cache evicts nothing. */
  store(cache: number, object: number): void {
    const room = this.capacityBytes[cache] - this.sizeBytes[object];
    if (room < 0) return;
    while (this.usedBytes[cache] > room) this.evict(this.order.victim(cache));
    this.add(cache, object);
  }

  /** Adds a copy without making room, which the policy must then do itself. */
  add(cache: number, object: number): number {
    const copy = this.allocate();
    const copies = this.copies;
    const next = this.firstCopies[object];
    copies[RECORD * copy + OBJECT] = object;
    copies[RECORD * copy + CACHE] = cache;
    copies[RECORD * copy + NEXT] = next;
    copies[RECORD * copy + PREVIOUS] = NO_COPY;
    // Record 0 is no copy's, so writing to it is harmless and saves a branch.
    copies[RECORD * next + PREVIOUS] = copy;
    this.firstCopies[object] = copy;
    this.usedBytes[cache] += this.sizeBytes[object];
    this.order.added(cache, copy);
    return copy;
  }

  evict(copy: number): void {
    const copies = this.copies;
    const object = copies[RECORD * copy + OBJECT];
    const cache = copies[RECORD * copy + CACHE];
    const next = copies[RECORD * copy + NEXT];
    const previous = copies[RECORD * copy + PREVIOUS];
    if (previous === NO_COPY) this.firstCopies[object] = next;
    else copies[RECORD * previous + NEXT] = next;
    copies[RECORD * next + PREVIOUS] = previous;
    copies[RECORD * copy + NEXT] = this.free;
    copies[RECORD * copy + OBJECT] = -1;
    this.free = copy;
    this.usedBytes[cache] -= this.sizeBytes[object];
    this.evictions[cache]++;
    this.order.removed(cache, copy);
  }

  /**
   * Each cache's bytes beyond one copy of each object; an object's surplus is split evenly among
   * its holders. It also checks that the books balance.
   */
  duplicateBytes(): Float64Array {
    const stored = new Float64Array(this.caches);
    const surplus = new Float64Array(this.caches);
    for (let first = this.caches; first < this.unused; first++) {
      const object = this.objectOf(first);
      if (object < 0 || this.firstCopy(object) !== first) continue;
      let holders = 0;
      for (let copy = first; copy !== NO_COPY; copy = this.nextCopy(copy)) holders++;
      for (let copy = first; copy !== NO_COPY; copy = this.nextCopy(copy)) {
        stored[this.cacheOf(copy)] += this.sizeBytes[object];
        surplus[this.cacheOf(copy)] += (this.sizeBytes[object] * (holders - 1)) / holders;
      }
    }
    const wrong = stored.findIndex((b, c) => b !== this.usedBytes[c] || b > this.capacityBytes[c]);
    if (wrong >= 0) throw new Error(`Cache ${wrong + 1} ended overfull or with wrong accounts.`);
    return surplus;
  }

  private allocate(): number {
    const copy = this.free;
    if (copy !== NO_COPY) {
      this.free = this.nextCopy(copy);
      return copy;
    }
    if (RECORD * this.unused >= this.copies.length) {
      const limit = 2 * this.unused;
      this.copies = resized(this.copies, RECORD * limit);
      this.order.grow(limit);
    }
    return this.unused++;
  }
}
