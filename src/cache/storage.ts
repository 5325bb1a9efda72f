// How a cache's configured size becomes room for objects.
import type { Clock } from '../trace/clock.js';
import type { Trace } from '../trace/trace.js';
import { CacheGroup } from './cache-group.js';
import type { EvictionRule } from './eviction/rule.js';

export const STORAGE_NAMES = [
  'bytes',
  'squid',
  'squid-disk',
  'squid-memory',
  'nginx',
  'varnish',
] as const;
export type StorageName = (typeof STORAGE_NAMES)[number];

export interface StorageSettings {
  storage: StorageName;
  /** Null for the storage model's own limit. */
  maxObjectBytes: number | null;
}

/** What a storage model may know of its run. */
export interface StorageContext {
  trace: Trace;
  clock: Clock;
  // By cache, as configured
  configuredBytes: Float64Array;
  memoryBytes: Float64Array;
  /** How long nginx keeps a copy that nobody requests. */
  inactiveMs?: number;
}

export interface StorageModel {
  /** The largest object that it stores, unless the settings say otherwise. */
  largestBytes: number;
  /** What is stored with each object. */
  extraBytes?: number;
  /** An object takes a whole number of blocks. */
  blockBytes: number;
  /** The room for objects in a cache of a configured size. */
  roomBytes: (capacityBytes: number) => number;
  Group: new (
    roomBytes: Float64Array,
    takenBytes: Float64Array,
    rules: readonly EvictionRule[],
    seed: number,
    context: StorageContext,
  ) => CacheGroup;
  /** For a store that may exceed its size: the number of the period that a time is in. It is trimmed as each begins. */
  trimPeriod?: (nowMs: number, firstMs: number) => number;
  /** The model that stands in for it under a policy that makes room itself. */
  plain?: StorageModel;
}

export const bytesStorage: StorageModel = {
  largestBytes: Infinity,
  blockBytes: 1,
  roomBytes: (capacityBytes) => capacityBytes,
  Group: CacheGroup,
};

interface GroupSetup extends StorageSettings, StorageContext {
  rules: readonly EvictionRule[];
  seed: number;
}

export function createGroup(
  { largestBytes, extraBytes = 0, blockBytes: block, roomBytes, Group }: StorageModel,
  setup: GroupSetup,
): CacheGroup {
  const { configuredBytes, rules, maxObjectBytes, seed } = setup;
  const { sizeBytes } = setup.trace;
  const largest = maxObjectBytes ?? largestBytes;
  // An object over the limit is one that fits in no cache.
  const taken =
    block === 1 && extraBytes === 0 && largest === Infinity
      ? sizeBytes
      : sizeBytes.map((size) =>
          size > largest ? Infinity : block * Math.ceil((size + extraBytes) / block),
        );
  return new Group(configuredBytes.map(roomBytes), taken, rules, seed, setup);
}
