// W-TinyLFU (Einziger, Friedman and Manes, 2017), as libCacheSim has it. A new object enters an LRU
// window. When room is needed, the window's oldest copies move on to the main cache, a segmented
// LRU, for as long as each is counted more often than the copy that it would replace there.
// The counts are exact, where libCacheSim estimates them with a Bloom filter.
import { resized } from '../../support/columns.js';
import { PairTable } from '../../support/pair-table.js';
import { Queues } from './queues.js';
import type { EvictionOrder, EvictionRule, GroupView } from './rule.js';

const WINDOW = 0;
const PROBATION = 1;
const PROTECTED = 2;
const PARTS = [WINDOW, PROBATION, PROTECTED];

const WINDOW_SHARE = 0.01;
/** Of the main cache. */
const PROBATION_SHARE = 0.2;
const PROTECTED_SHARE = 0.8;
/** The counts are halved after this many hits in the main cache for each of its bytes. */
const HITS_A_BYTE = 32;

class WTinyLfuOrder implements EvictionOrder {
  // By part
  private readonly queues: Queues[];
  private readonly bytes: Float64Array[];
  private readonly limits: Float64Array[];
  // By cache
  private readonly mainLimits: Float64Array;
  private readonly mainHits: Float64Array;
  /** By copy. */
  private partOf = new Uint8Array(0);
  private readonly counts = new PairTable();
  /** How many halvings each count has had. It gets the rest when it is read. */
  private readonly halvings = new PairTable();

  constructor(private readonly group: GroupView) {
    const share = (all: Float64Array, of: number): Float64Array =>
      all.map((bytes) => Math.floor(bytes * of));
    const windows = share(group.capacityBytes, WINDOW_SHARE);
    const main = (this.mainLimits = group.capacityBytes.map((bytes, c) => bytes - windows[c]));
    this.limits = [windows, share(main, PROBATION_SHARE), share(main, PROTECTED_SHARE)];
    this.queues = PARTS.map(() => new Queues(group));
    this.bytes = PARTS.map(() => new Float64Array(group.caches));
    this.mainHits = new Float64Array(group.caches);
  }

  grow(limit: number): void {
    for (const queue of this.queues) queue.grow(limit);
    this.partOf = resized(this.partOf, limit);
  }

  admits(cache: number, object: number): boolean {
    return this.group.sizeBytes[object] <= this.limits[WINDOW][cache];
  }

  added(cache: number, copy: number): void {
    this.enter(cache, copy, WINDOW);
    this.count(cache, copy);
  }

  used(cache: number, copy: number): void {
    if (this.partOf[copy] === WINDOW) return this.move(cache, copy, WINDOW);
    const { bytes, limits, queues } = this;
    const isPromoted = this.partOf[copy] === PROBATION;
    this.move(cache, copy, PROTECTED);
    while (isPromoted && bytes[PROTECTED][cache] > limits[PROTECTED][cache]) {
      this.move(cache, queues[PROTECTED].victim(cache), PROBATION);
      while (bytes[PROBATION][cache] > limits[PROBATION][cache])
        this.group.evict(this.mainVictim(cache));
    }
    this.count(cache, copy);
    this.mainHits[cache]++;
  }

  removed(cache: number, copy: number): void {
    const part = this.partOf[copy];
    this.queues[part].removed(cache, copy);
    this.bytes[part][cache] -= this.sizeOf(copy);
  }

  victim(cache: number): number {
    for (let oldest; (oldest = this.queues[WINDOW].victim(cache)) !== cache;) {
      if (!this.fitsMain(cache, oldest)) {
        const rival = this.mainVictim(cache);
        if (this.countOf(cache, oldest) <= this.countOf(cache, rival)) {
          this.count(cache, oldest);
          return oldest;
        }
        this.group.evict(rival);
      }
      this.moveToMain(cache, oldest);
      this.count(cache, oldest);
    }
    return this.mainVictim(cache);
  }

  /** Into the first segment that has room, or else on probation. */
  private moveToMain(cache: number, copy: number): void {
    for (let part = PROBATION; part <= PROTECTED; part++) {
      if (this.bytes[part][cache] + this.sizeOf(copy) <= this.limits[part][cache])
        return this.move(cache, copy, part);
    }
    while (!this.fitsMain(cache, copy)) this.group.evict(this.mainVictim(cache));
    this.move(cache, copy, PROBATION);
  }

  private fitsMain(cache: number, copy: number): boolean {
    const held = this.bytes[PROBATION][cache] + this.bytes[PROTECTED][cache];
    return held + this.sizeOf(copy) <= this.mainLimits[cache];
  }

  private mainVictim(cache: number): number {
    const oldest = this.queues[PROBATION].victim(cache);
    return oldest === cache ? this.queues[PROTECTED].victim(cache) : oldest;
  }

  private halvingsDue(cache: number): number {
    return Math.floor(this.mainHits[cache] / (HITS_A_BYTE * this.mainLimits[cache]));
  }

  private countOf(cache: number, copy: number): number {
    const object = this.group.objectOf(copy);
    const missed = this.halvingsDue(cache) - this.halvings.get(cache, object);
    return this.counts.get(cache, object) >> Math.min(missed, 31);
  }

  private count(cache: number, copy: number): void {
    const object = this.group.objectOf(copy);
    this.counts.set(cache, object, this.countOf(cache, copy) + 1);
    const due = this.halvingsDue(cache);
    if (due > 0) this.halvings.set(cache, object, due);
  }

  private sizeOf(copy: number): number {
    return this.group.sizeBytes[this.group.objectOf(copy)];
  }

  private move(cache: number, copy: number, part: number): void {
    this.removed(cache, copy);
    this.enter(cache, copy, part);
  }

  private enter(cache: number, copy: number, part: number): void {
    this.partOf[copy] = part;
    this.queues[part].added(cache, copy);
    this.bytes[part][cache] += this.sizeOf(copy);
  }
}

export const wtinylfu: EvictionRule = {
  name: 'wtinylfu',
  create: (group) => new WTinyLfuOrder(group),
};
