// What every cache holds. The copies of one object form a chain, so memory grows with the objects
// and the stored copies, never with caches × objects.
import { resized } from '../support/columns.js';
import { observed, orderFor } from './compose.js';
import type { CopyObserver, EvictionOrder, EvictionRule, GroupView } from './eviction/rule.js';

/** V8 folds a constant into the code only if it is not exported. */
const NONE = 0;
export const NO_COPY = NONE;

// A copy's record. NEXT also chains the free records.
const OBJECT = 0;
const CACHE = 1;
const NEXT = 2;
const PREVIOUS = 3;
const RECORD = 4;
/** In place of the previous copy. */
const FREE = -1;

/** A shift, unlike a product, needs no check for overflow. */
const field = (copy: number, offset: number): number => (copy << 2) | offset;

export class CacheGroup implements GroupView {
  readonly caches: number;
  /** @internal */
  order: EvictionOrder;
  readonly usedBytes: Float64Array;
  /** Copies that each cache has given up by its own or its policy's choice. */
  readonly evictions: Float64Array;
  private readonly firstCopies: Int32Array;
  private copies = new Int32Array(0);
  /** By copy, so that evicting one need not wait for a column by object. */
  private copyBytes = new Float64Array(0);
  private free = NONE;
  private records: number;
  private readonly lossListeners: ((copy: number) => void)[] = [];

  /** @internal `sizeBytes` is the room that each object takes. There is one rule, or one per cache. */
  constructor(
    readonly capacityBytes: Float64Array,
    readonly sizeBytes: Float64Array,
    rules: readonly EvictionRule[],
    readonly seed = 0,
  ) {
    this.caches = this.records = capacityBytes.length;
    this.order = orderFor(rules, this);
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

  /** Every copy in every cache. */
  *allCopies(): Iterable<number> {
    for (let copy = this.caches; copy < this.records; copy++) {
      if (this.isHeld(copy)) yield copy;
    }
  }

  /** @internal Whether a record is in use. */
  isHeld(copy: number): boolean {
    return copy >= this.caches && this.copies[field(copy, PREVIOUS)] > FREE;
  }

  /** Whether another cache holds the same object. */
  isDuplicate(copy: number): boolean {
    return this.nextCopy(copy) !== NONE || this.copies[field(copy, PREVIOUS)] !== NONE;
  }

  use(copy: number): void {
    this.order.used(this.cacheOf(copy), copy);
  }

  /** @internal A sibling's query has found the copy, which does not go on to serve. */
  queried(copy: number): void {
    this.use(copy);
  }

  /** @internal Called before each request, in a storage model that works by the clock. */
  maintain?(): void;

  /** Stores an object that the cache lacks. One that is larger than the cache evicts nothing. */
  store(cache: number, object: number): void {
    if (this.free === NONE) this.grow();
    const { usedBytes, order } = this;
    const size = this.sizeBytes[object];
    const room = this.capacityBytes[cache] - size;
    if (room < 0 || !order.admits(cache, object)) return;
    // A rule may evict copies itself as it finds a victim, so the used bytes are read anew.
    while (usedBytes[cache] > room) {
      this.unlink(cache, order.victim(cache));
      this.evictions[cache]++;
    }
    this.link(cache, object);
  }

  /**
   * Adds a copy without making room, which the policy must then do itself. Under a proxy, it gives
   * `NO_COPY` for what may not be stored.
   * @internal
   */
  add(cache: number, object: number): number {
    if (this.free === NONE) this.grow();
    return this.link(cache, object);
  }

  evict(copy: number): void {
    this.evictions[this.cacheOf(copy)]++;
    this.unlink(this.cacheOf(copy), copy);
  }

  /** @internal Takes a copy away for a reason outside the policy: it expired, or its cache went down. */
  lose(copy: number): void {
    for (const listener of this.lossListeners) listener(copy);
    this.unlink(this.cacheOf(copy), copy);
  }

  /** The listener is called just before a copy is lost. */
  onLoss(listener: (copy: number) => void): void {
    this.lossListeners.push(listener);
  }

  /** @internal Call this before any copy is made. */
  observe(observer: CopyObserver): void {
    this.order = observed(this.order, observer);
  }

  /**
   * What each cache holds, by the objects' own sizes, and how much of that is beyond one copy of
   * each object; a surplus is split evenly among the holders. It also checks the counts of used bytes.
   * @internal
   */
  holdings(objectBytes: Float64Array): { storedBytes: Float64Array; duplicateBytes: Float64Array } {
    const [taken, storedBytes, duplicateBytes] = [0, 1, 2].map(() => new Float64Array(this.caches));
    for (let first = this.caches; first < this.records; first++) {
      if (this.copies[field(first, PREVIOUS)] !== NONE) continue;
      const object = this.objectOf(first);
      let holders = 0;
      for (let copy = first; copy !== NONE; copy = this.nextCopy(copy)) holders++;
      for (let copy = first; copy !== NONE; copy = this.nextCopy(copy)) {
        const cache = this.cacheOf(copy);
        taken[cache] += this.sizeBytes[object];
        storedBytes[cache] += objectBytes[object];
        duplicateBytes[cache] += (objectBytes[object] * (holders - 1)) / holders;
      }
    }
    const wrong = taken.findIndex((b, c) => b !== this.usedBytes[c] || this.isOverfull(c));
    if (wrong >= 0) throw new Error(`Cache ${wrong + 1} ended overfull or with wrong accounts.`);
    return { storedBytes, duplicateBytes };
  }

  /** @internal */
  protected isOverfull(cache: number): boolean {
    return this.usedBytes[cache] > this.capacityBytes[cache];
  }

  private link(cache: number, object: number): number {
    const { copies, firstCopies, free: copy } = this;
    const next = firstCopies[object];
    this.free = copies[field(copy, NEXT)];
    copies[field(copy, OBJECT)] = object;
    copies[field(copy, CACHE)] = cache;
    copies[field(copy, NEXT)] = next;
    copies[field(copy, PREVIOUS)] = NONE;
    // The record of NONE is never read, so it may be written.
    copies[field(next, PREVIOUS)] = copy;
    firstCopies[object] = copy;
    this.usedBytes[cache] += this.copyBytes[copy] = this.sizeBytes[object];
    this.order.added(cache, copy, object);
    return copy;
  }

  private unlink(cache: number, copy: number): void {
    const { copies } = this;
    const object = copies[field(copy, OBJECT)];
    const previous = copies[field(copy, PREVIOUS)];
    const next = copies[field(copy, NEXT)];
    if (previous === NONE) this.firstCopies[object] = next;
    else copies[field(previous, NEXT)] = next;
    copies[field(next, PREVIOUS)] = previous;
    copies[field(copy, PREVIOUS)] = FREE;
    copies[field(copy, NEXT)] = this.free;
    this.free = copy;
    this.order.removed(cache, copy, object);
    this.usedBytes[cache] -= this.copyBytes[copy];
  }

  /** Makes more free records. */
  private grow(): void {
    const start = this.records;
    this.records += Math.max(start >> 1, 1024);
    this.copies = resized(this.copies, RECORD * this.records);
    this.copyBytes = resized(this.copyBytes, this.records);
    this.order.grow(this.records);
    for (let copy = start; copy < this.records; copy++) {
      this.copies[field(copy, NEXT)] = copy + 1 < this.records ? copy + 1 : NONE;
      this.copies[field(copy, PREVIOUS)] = FREE;
    }
    this.free = start;
  }
}
