// nginx's cache on disk. Workers store whatever comes, and a separate process, the cache manager,
// deletes files afterwards. Names in comments are those of its source.
import { CacheGroup } from '../../cache/cache-group.js';
import { observed } from '../../cache/compose.js';
import { LruOrder } from '../../cache/eviction/lru.js';
import type { EvictionRule } from '../../cache/eviction/rule.js';
import type { StorageContext, StorageModel } from '../../cache/storage.js';
import { resized } from '../../support/columns.js';
import type { Clock } from '../../trace/clock.js';
import { secondOf } from '../http/copies.js';
import { USUAL_HEADER_BYTES } from '../learn/reading.js';
import { DEFAULTS } from '../settings.js';

/** The manager's longest sleep, in `ngx_http_file_cache_expire`. */
const MANAGER_PERIOD_MS = 10_000;
/** `ngx_http_file_cache_header_t`, which opens each file. The reply's headers follow it. */
const FILE_HEADER_BYTES = 336;

const ALL_CACHES = 0;

class NginxStore extends CacheGroup {
  private readonly clock: Clock;
  /** A log without times has no manager, so room is made at each store. */
  private readonly timed: boolean;
  private readonly inactiveS: number;
  /** Every copy by its last use, whatever the eviction rule. */
  private readonly byUse = new LruOrder({ caches: 1 });
  /** By copy. */
  private usedS = new Float64Array(0);
  private nowS = -Infinity;
  private nextTrimMs: number;

  constructor(
    capacityBytes: Float64Array,
    sizeBytes: Float64Array,
    rules: readonly EvictionRule[],
    seed: number,
    { clock, trace, inactiveMs = DEFAULTS.inactiveMs }: StorageContext,
  ) {
    super(capacityBytes, sizeBytes, rules, seed);
    this.clock = clock;
    this.timed = trace.input.fields.includes('time');
    if (this.timed) clock.require('--storage nginx');
    this.inactiveS = inactiveMs / 1000;
    this.nextTrimMs = trace.timeMs[0] + MANAGER_PERIOD_MS;
    this.order = observed(this.order, {
      grow: (limit) => {
        this.byUse.grow(limit);
        this.usedS = resized(this.usedS, limit);
      },
      added: (_, copy) => {
        this.byUse.added(ALL_CACHES, copy);
        this.usedS[copy] = this.nowS;
      },
      removed: (_, copy) => this.byUse.removed(ALL_CACHES, copy),
    });
  }

  override use(copy: number): void {
    super.use(copy);
    this.byUse.used(ALL_CACHES, copy);
    this.usedS[copy] = this.nowS;
  }

  override store(cache: number, object: number): void {
    if (!this.timed) return super.store(cache, object);
    const fits = this.sizeBytes[object] <= this.capacityBytes[cache];
    if (fits && this.order.admits(cache, object)) this.add(cache, object);
  }

  override maintain(): void {
    const { byUse, usedBytes, capacityBytes } = this;
    const { nowMs } = this.clock;
    // The manager wakes early for the next copy that falls inactive.
    this.nowS = secondOf(nowMs);
    for (let copy; (copy = byUse.victim(ALL_CACHES)) !== ALL_CACHES; this.lose(copy)) {
      if (this.usedS[copy] + this.inactiveS > this.nowS) break;
    }
    if (nowMs < this.nextTrimMs) return;
    const periods = Math.floor((nowMs - this.nextTrimMs) / MANAGER_PERIOD_MS) + 1;
    this.nextTrimMs += periods * MANAGER_PERIOD_MS;
    for (let cache = 0; cache < this.caches; cache++) {
      while (usedBytes[cache] > capacityBytes[cache]) this.evict(this.order.victim(cache));
    }
  }

  protected override isOverfull(cache: number): boolean {
    return !this.timed && super.isOverfull(cache);
  }
}

const files: StorageModel = {
  largestBytes: Infinity,
  extraBytes: FILE_HEADER_BYTES + USUAL_HEADER_BYTES,
  // `max_size` is counted in the file system's blocks, and this is the usual one.
  blockBytes: 4096,
  roomBytes: (capacityBytes) => capacityBytes,
  Group: CacheGroup,
};

export const nginxStore: StorageModel = {
  ...files,
  Group: NginxStore,
  trimPeriod: (nowMs, firstMs) => Math.floor((nowMs - firstMs) / MANAGER_PERIOD_MS),
  plain: files,
};
