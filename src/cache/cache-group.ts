// What every cache holds. The copies of one object form a chain, so memory grows with the objects
// and the stored copies, never with caches × objects.
import { resized } from '../support/columns.js';
import type { EvictionOrder, EvictionRule } from './eviction.js';

/** V8 folds a constant into the code only if it is not exported. */
const NONE = 0;
export const NO_COPY = NONE;

// A copy's record. NEXT also chains the free records.
const OBJECT = 0;
const CACHE = 1;
const NEXT = 2;
const RECORD = 4;

/** A shift, unlike a product, needs no check for overflow. */
const field = (copy: number, offset: number): number => (copy << 2) | offset;

export class CacheGroup {
  readonly caches: number;
  readonly order: EvictionOrder;
  readonly usedBytes: Float64Array;
  /** Copies that each cache has given up. */
  readonly evictions: Float64Array;
  private readonly firstCopies: Int32Array;
  private copies = new Int32Array(0);
  private free = NONE;
  private records: number;

  constructor(
    readonly capacityBytes: Float64Array,
    readonly sizeBytes: Float64Array,
    rule: EvictionRule,
  ) {
    this.caches = this.records = capacityBytes.length;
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
    return this.copies[field(copy, NEXT)];
  }

  cacheOf(copy: number): number {
    return this.copies[field(copy, CACHE)];
  }

  objectOf(copy: number): number {
    return this.copies[field(copy, OBJECT)];
  }

  /** A cache's copy of an object, or `NO_COPY`. Looking is not a use. */
  find(cache: number, object: number): number {
    let copy = this.firstCopy(object);
    while (copy !== NONE && this.cacheOf(copy) !== cache) copy = this.nextCopy(copy);
    return copy;
  }

  /** The copy in the lowest-numbered cache that holds an object, or `NO_COPY`. */
  lowestCopy(object: number): number {
    let lowest = this.firstCopy(object);
    if (lowest === NONE) return NONE;
    for (let copy = this.nextCopy(lowest); copy !== NONE; copy = this.nextCopy(copy)) {
      if (this.cacheOf(copy) < this.cacheOf(lowest)) lowest = copy;
    }
    return lowest;
  }

  /** Whether another cache holds the same object. */
  isDuplicate(copy: number): boolean {
    return this.nextCopy(copy) !== NONE || this.firstCopy(this.objectOf(copy)) !== copy;
  }

  use(copy: number): void {
    this.order.used(this.cacheOf(copy), copy);
  }

  /** Stores an object that the cache lacks. One that is larger than the cache evicts nothing. */
  store(cache: number, object: number): void {
    if (this.free === NONE) this.grow();
    const { sizeBytes, usedBytes, order } = this;
    const size = sizeBytes[object];
    const room = this.capacityBytes[cache] - size;
    if (room < 0) return;
    let used = usedBytes[cache];
    let evicted = 0;
    for (; used > room; evicted++) used -= sizeBytes[this.unlink(cache, order.victim(cache))];
    usedBytes[cache] = used + size;
    this.evictions[cache] += evicted;
    this.link(cache, object);
  }

  /** Adds a copy without making room, which the policy must then do itself. */
  add(cache: number, object: number): number {
    if (this.free === NONE) this.grow();
    this.usedBytes[cache] += this.sizeBytes[object];
    return this.link(cache, object);
  }

  evict(copy: number): void {
    const cache = this.cacheOf(copy);
    this.usedBytes[cache] -= this.sizeBytes[this.unlink(cache, copy)];
    this.evictions[cache]++;
  }

  /**
   * Each cache's bytes beyond one copy of each object; an object's surplus is split evenly among
   * its holders. It also checks that the books balance.
   */
  duplicateBytes(): Float64Array {
    const stored = new Float64Array(this.caches);
    const surplus = new Float64Array(this.caches);
    for (let first = this.caches; first < this.records; first++) {
      const object = this.objectOf(first);
      if (this.firstCopy(object) !== first) continue;
      let holders = 0;
      for (let copy = first; copy !== NONE; copy = this.nextCopy(copy)) holders++;
      for (let copy = first; copy !== NONE; copy = this.nextCopy(copy)) {
        stored[this.cacheOf(copy)] += this.sizeBytes[object];
        surplus[this.cacheOf(copy)] += (this.sizeBytes[object] * (holders - 1)) / holders;
      }
    }
    const wrong = stored.findIndex((b, c) => b !== this.usedBytes[c] || b > this.capacityBytes[c]);
    if (wrong >= 0) throw new Error(`Cache ${wrong + 1} ended overfull or with wrong accounts.`);
    return surplus;
  }

  private link(cache: number, object: number): number {
    const { copies, firstCopies, free: copy } = this;
    this.free = copies[field(copy, NEXT)];
    copies[field(copy, OBJECT)] = object;
    copies[field(copy, CACHE)] = cache;
    copies[field(copy, NEXT)] = firstCopies[object];
    firstCopies[object] = copy;
    this.order.added(cache, copy);
    return copy;
  }

  /** Returns the copy's object. */
  private unlink(cache: number, copy: number): number {
    const { copies, firstCopies } = this;
    const object = copies[field(copy, OBJECT)];
    let before = firstCopies[object];
    if (before === copy) {
      firstCopies[object] = copies[field(copy, NEXT)];
    } else {
      while (copies[field(before, NEXT)] !== copy) before = copies[field(before, NEXT)];
      copies[field(before, NEXT)] = copies[field(copy, NEXT)];
    }
    copies[field(copy, NEXT)] = this.free;
    this.free = copy;
    this.order.removed(cache, copy);
    return object;
  }

  /** Makes more free records. */
  private grow(): void {
    const start = this.records;
    this.records += Math.max(start >> 1, 1024);
    this.copies = resized(this.copies, RECORD * this.records);
    this.order.grow(this.records);
    for (let copy = start; copy < this.records - 1; copy++)
      this.copies[field(copy, NEXT)] = copy + 1;
    this.free = start;
  }
}
