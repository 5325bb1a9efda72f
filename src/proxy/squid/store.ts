// Squid's disk with memory beside it. The disk is trimmed to its low mark once a second, and takes
// nothing while it is over its full size. Every small object also enters memory, which is plain LRU.
// A copy that leaves the disk leaves memory too, so memory only adds what the disk refused.
import { CacheGroup } from '../../cache/cache-group.js';
import { LruOrder } from '../../cache/eviction/lru.js';
import type { EvictionOrder, EvictionRule } from '../../cache/eviction/rule.js';
import type { StorageContext, StorageModel } from '../../cache/storage.js';
import { distinct } from '../../support/collections.js';
import { resized } from '../../support/columns.js';
import type { Clock } from '../../trace/clock.js';
import { squidDisk } from './disk.js';
import { squidMemory } from './memory.js';

/** The default of `cache_mem`. */
export const DEFAULT_MEMORY_BYTES = 256 * 2 ** 20;

/** Squid's heaps rank by the size before rounding, and hear of no ICP query. */
const HEAP_RULES = ['gdsf', 'lfuda'];

const ON_DISK = 1;
const IN_MEMORY = 2;

function withUnroundedHeaps(
  rules: readonly EvictionRule[],
  sizeBytes: Float64Array,
): EvictionRule[] {
  const unrounded = (rule: EvictionRule): EvictionRule => ({
    name: rule.name,
    create: (group) =>
      rule.create({
        ...group,
        sizeBytes,
        objectOf: (copy) => group.objectOf(copy),
        evict: (copy) => group.evict(copy),
      }),
  });
  const given = distinct(rules);
  const changed = given.map((rule) => (HEAP_RULES.includes(rule.name) ? unrounded(rule) : rule));
  return rules.map((rule) => changed[given.indexOf(rule)]);
}

/** Passes each copy to the orders of the places that hold it. Its victims are the disk's. */
class Places implements EvictionOrder {
  readonly memory: LruOrder;
  // By cache
  readonly diskBytes: Float64Array;
  readonly memoryBytes: Float64Array;
  /** By copy. */
  of = new Uint8Array(0);
  /** Where the next copy goes. */
  next = ON_DISK;

  constructor(
    private readonly disk: EvictionOrder,
    caches: number,
    private readonly sizeBytes: Float64Array,
  ) {
    this.memory = new LruOrder({ caches });
    this.diskBytes = new Float64Array(caches);
    this.memoryBytes = new Float64Array(caches);
  }

  grow(limit: number): void {
    this.disk.grow(limit);
    this.memory.grow(limit);
    this.of = resized(this.of, limit);
  }

  admits(cache: number, object: number): boolean {
    return this.disk.admits(cache, object);
  }

  added(cache: number, copy: number, object: number): void {
    this.of[copy] = this.next;
    if (this.next & ON_DISK) {
      this.disk.added(cache, copy, object);
      this.diskBytes[cache] += this.sizeBytes[object];
    }
    if (this.next & IN_MEMORY) {
      this.memory.added(cache, copy);
      this.memoryBytes[cache] += this.sizeBytes[object];
    }
  }

  used(cache: number, copy: number): void {
    if (this.of[copy] & ON_DISK) this.disk.used(cache, copy);
    this.usedInMemory(cache, copy);
  }

  usedInMemory(cache: number, copy: number): void {
    if (this.of[copy] & IN_MEMORY) this.memory.used(cache, copy);
  }

  removed(cache: number, copy: number, object: number): void {
    if (this.of[copy] & IN_MEMORY) this.leaveMemory(cache, copy, object);
    if ((this.of[copy] & ON_DISK) === 0) return;
    this.disk.removed(cache, copy, object);
    this.diskBytes[cache] -= this.sizeBytes[object];
  }

  leaveMemory(cache: number, copy: number, object: number): void {
    this.of[copy] &= ~IN_MEMORY;
    this.memory.removed(cache, copy);
    this.memoryBytes[cache] -= this.sizeBytes[object];
  }

  victim(cache: number): number {
    return this.disk.victim(cache);
  }
}

/** `capacityBytes` are the disks' low marks. */
class SquidStore extends CacheGroup {
  private readonly places: Places;
  private readonly clock: Clock;
  /** A log without times has no seconds, so room is made at each store, as in `squid-disk`. */
  private readonly timed: boolean;
  private readonly objectBytes: Float64Array;
  // By cache
  private readonly fullBytes: Float64Array;
  private readonly memoryRoom: Float64Array;
  private readonly isHeap: boolean[];
  /** The caches that have passed their low marks in this second. */
  private readonly untrimmed: number[] = [];
  private nextSecondMs = -Infinity;

  constructor(
    capacityBytes: Float64Array,
    sizeBytes: Float64Array,
    rules: readonly EvictionRule[],
    seed: number,
    { clock, trace, configuredBytes, memoryBytes }: StorageContext,
  ) {
    super(capacityBytes, sizeBytes, withUnroundedHeaps(rules, trace.sizeBytes), seed);
    this.order = this.places = new Places(this.order, this.caches, sizeBytes);
    this.clock = clock;
    this.timed = trace.input.fields.includes('time');
    if (this.timed) clock.require('--storage squid');
    this.objectBytes = trace.sizeBytes;
    this.fullBytes = configuredBytes;
    this.memoryRoom = memoryBytes.map(squidMemory.roomBytes);
    this.isHeap = rules.map(({ name }) => HEAP_RULES.includes(name));
  }

  override store(cache: number, object: number): void {
    if (!this.timed) return super.store(cache, object);
    const { places } = this;
    const size = this.sizeBytes[object];
    const [before, full] = [places.diskBytes[cache], this.fullBytes[cache]];
    const onDisk = size < Infinity && this.objectBytes[object] <= full && before <= full;
    const inMemory = size <= squidMemory.largestBytes && size <= this.memoryRoom[cache];
    if (onDisk ? !places.admits(cache, object) : !inMemory) return;
    if (inMemory) this.freeMemory(cache, this.memoryRoom[cache] - size);
    places.next = (onDisk ? ON_DISK : 0) | (inMemory ? IN_MEMORY : 0);
    this.add(cache, object);
    const low = this.capacityBytes[cache];
    if (before <= low && places.diskBytes[cache] > low) this.untrimmed.push(cache);
  }

  override queried(copy: number): void {
    const cache = this.cacheOf(copy);
    if (this.isHeap[cache]) this.places.usedInMemory(cache, copy);
    else this.use(copy);
  }

  override maintain(): void {
    const { nowMs } = this.clock;
    if (nowMs < this.nextSecondMs) return;
    this.nextSecondMs = 1000 * (Math.floor(nowMs / 1000) + 1);
    const { places, capacityBytes } = this;
    for (let cache; (cache = this.untrimmed.pop()) !== undefined;) {
      while (places.diskBytes[cache] > capacityBytes[cache]) this.evict(places.victim(cache));
    }
  }

  protected override isOverfull(cache: number): boolean {
    const { diskBytes, memoryBytes } = this.places;
    if (memoryBytes[cache] > this.memoryRoom[cache]) return true;
    return diskBytes[cache] > this.capacityBytes[cache] && !this.untrimmed.includes(cache);
  }

  private freeMemory(cache: number, mostBytes: number): void {
    const { places } = this;
    while (places.memoryBytes[cache] > mostBytes) {
      const oldest = places.memory.victim(cache);
      if (places.of[oldest] & ON_DISK) places.leaveMemory(cache, oldest, this.objectOf(oldest));
      else this.evict(oldest);
    }
  }
}

export const squidStore: StorageModel = {
  ...squidDisk,
  Group: SquidStore,
  trimPeriod: (nowMs) => Math.floor(nowMs / 1000),
  plain: squidDisk,
};
