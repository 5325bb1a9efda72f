// How a cache's configured size becomes room for objects. Squid's figures were measured on 5.7.
import type { Clock } from '../trace/clock.js';
import { CacheGroup } from './cache-group.js';
import type { EvictionRule } from './eviction/rule.js';
import { PAGE_BYTES, SquidMemory } from '../proxy/squid/memory.js';

export const STORAGE_NAMES = ['bytes', 'squid-disk', 'squid-memory'] as const;
export type StorageName = (typeof STORAGE_NAMES)[number];

/** `cache_swap_low`. */
const DISK_PERCENT = 90;
/** A page with its bookkeeping. */
const PAGE_COST_BYTES = 4136;
/** What Squid's icons and other built-in objects take. */
const RESERVED_PAGES = 55;
/** The defaults of `maximum_object_size` and `maximum_object_size_in_memory`. */
const LARGEST_BYTES = { bytes: Infinity, 'squid-disk': 4 * 2 ** 20, 'squid-memory': 512 * 1024 };

export interface Storage {
  storage: StorageName;
  /** By cache, as configured. */
  capacityBytes: Float64Array;
  rules: readonly EvictionRule[];
  maxObjectBytes: number | null;
  seed: number;
}

export function createGroup(setup: Storage, sizeBytes: Float64Array, clock: Clock): CacheGroup {
  const { storage, capacityBytes, rules, maxObjectBytes, seed } = setup;
  const largest = maxObjectBytes ?? LARGEST_BYTES[storage];
  const block = storage === 'bytes' ? 1 : PAGE_BYTES;
  // An object over the limit is one that fits in no cache.
  const taken =
    block === 1 && largest === Infinity
      ? sizeBytes
      : sizeBytes.map((size) => (size > largest ? Infinity : block * Math.ceil(size / block)));
  if (storage === 'bytes') return new CacheGroup(capacityBytes, taken, rules, seed);
  if (storage === 'squid-disk') {
    const room = capacityBytes.map((bytes) => Math.floor((bytes * DISK_PERCENT) / 100));
    return new CacheGroup(room, taken, rules, seed);
  }
  const room = capacityBytes.map(
    (bytes) => PAGE_BYTES * Math.max(0, Math.floor(bytes / PAGE_COST_BYTES) - RESERVED_PAGES),
  );
  return new SquidMemory(room, taken, rules, seed, clock);
}
