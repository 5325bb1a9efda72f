// The options that set up a group of caches. A command may word one differently.
import { EVICTION_NAMES } from '../cache/eviction/registry.js';
import { STORAGE_NAMES } from '../cache/storage.js';

export const CACHE_OPTIONS = {
  '--caches <count>': 'the number of caches (default: one per size or per file, else 4)',
  '--size <size>':
    'per cache: 64MB, 1GB/2GB, 5% of all distinct bytes, or 2400x the mean object (default: 5%)',
  '--assign <mode>':
    'random, balanced, round-robin, by-file, or a CSV of client or subnet to cache (default: random)',
  '--warmup <count>':
    "each cache's first requests, which are not measured: 25000 or 10% (default: 0)",
  '--evict <rule>': `${EVICTION_NAMES.join(', ')}; one, or one per cache (default: lru)`,
  '--storage <model>': `${STORAGE_NAMES.join(', ')} (default: bytes)`,
  '--seed <seed>': 'the seed of the assignment (default: 1)',
};

export const MAX_OBJECT_OPTION = {
  '--max-object <size>':
    "the largest object to store (default: any, or Squid's limit in its storage)",
};
