// Squid's disk cache, as measured on 5.7.
import { CacheGroup } from '../../cache/cache-group.js';
import type { StorageModel } from '../../cache/storage.js';

/** `cache_swap_low`. */
const USED_PERCENT = 90;

export const squidDisk: StorageModel = {
  // The default of `maximum_object_size`.
  largestBytes: 4 * 2 ** 20,
  blockBytes: 4096,
  roomBytes: (capacityBytes) => Math.floor((capacityBytes * USED_PERCENT) / 100),
  Group: CacheGroup,
};
