// Squid's memory cache makes room at most once in a clock second. A miss needs first one page, and
// then one page more than has arrived of the object, 64 KB at a time. The first such need in a second
// that does not fit evicts just enough for itself. An object that still does not fit is not stored.
import type { Clock } from '../../trace/clock.js';
import { CacheGroup } from '../../cache/cache-group.js';
import type { EvictionRule } from '../../cache/eviction/rule.js';
import type { StorageContext, StorageModel } from '../../cache/storage.js';

const PAGE_BYTES = 4096;
const PIECE_BYTES = 16 * PAGE_BYTES;
/** A page with its bookkeeping, as measured on Squid 5.7. */
const PAGE_COST_BYTES = 4136;
/** What Squid's icons and other built-in objects take. */
const RESERVED_PAGES = 55;

class SquidMemory extends CacheGroup {
  private readonly clock: Clock;
  private readonly lastPurges: Float64Array;

  constructor(
    capacityBytes: Float64Array,
    sizeBytes: Float64Array,
    rules: readonly EvictionRule[],
    seed: number,
    { clock }: StorageContext,
  ) {
    super(capacityBytes, sizeBytes, rules, seed);
    clock.require('--storage squid-memory');
    this.clock = clock;
    this.lastPurges = new Float64Array(this.caches).fill(-Infinity);
  }

  override store(cache: number, object: number): void {
    const capacity = this.capacityBytes[cache];
    const size = this.sizeBytes[object];
    if (size + PAGE_BYTES > capacity || !this.order.admits(cache, object)) return;
    this.need(cache, PAGE_BYTES);
    for (let arrived = 0; arrived < size;) {
      arrived = Math.min(size, arrived + PIECE_BYTES);
      this.need(cache, arrived + PAGE_BYTES);
    }
    if (this.usedBytes[cache] + size <= capacity) this.add(cache, object);
  }

  private need(cache: number, bytes: number): void {
    const most = this.capacityBytes[cache] - bytes;
    const second = Math.floor(this.clock.nowMs / 1000);
    if (this.usedBytes[cache] <= most || this.lastPurges[cache] === second) return;
    this.lastPurges[cache] = second;
    while (this.usedBytes[cache] > most) this.evict(this.order.victim(cache));
  }
}

export const squidMemory: StorageModel = {
  // The default of `maximum_object_size_in_memory`.
  largestBytes: 512 * 1024,
  blockBytes: PAGE_BYTES,
  roomBytes: (bytes) =>
    PAGE_BYTES * Math.max(0, Math.floor(bytes / PAGE_COST_BYTES) - RESERVED_PAGES),
  Group: SquidMemory,
};
