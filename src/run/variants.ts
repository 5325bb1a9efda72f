// The options that say how a group of caches behaves.
import { evictionRule } from '../cache/eviction/registry.js';
import { STORAGE_NAMES, type StorageName } from '../cache/storage.js';
import { expandPolicies } from '../policy/spec.js';
import { distinct } from '../support/collections.js';
import { oneOf } from '../support/errors.js';
import { expandList, type ListOption, product } from '../support/lists.js';
import { parseBytes, parsePeriod } from '../support/units.js';

/** Every list of values multiplies the runs. */
export interface VariantOptions {
  policy?: ListOption;
  /** One rule, or with slashes one per cache. */
  evict?: ListOption;
  storage?: ListOption;
  /** The largest object that is stored. */
  maxObject?: ListOption;
  /** How long an object may be served after the origin sent it. A bare number is seconds. */
  ttl?: ListOption;
}

export interface Variant {
  /** As it was given, with its parameters. */
  policy: string;
  evict: string;
  storage: StorageName;
  maxObjectBytes: number | null;
  ttlMs: number | null;
}

export const DEFAULT_POLICIES = 'isolated,icp,carp,two-exit';

export const PLAIN_LRU: Omit<Variant, 'policy'> = {
  evict: 'lru',
  storage: 'bytes',
  maxObjectBytes: null,
  ttlMs: null,
};

export function parseVariants(options: VariantOptions): Variant[] {
  const each = <T>(
    option: string,
    list: ListOption | undefined,
    fallback: T,
    parse: (option: string, text: string) => T,
  ): T[] =>
    list === undefined
      ? [fallback]
      : distinct(expandList(option, list).map((text) => parse(option, text)));
  const rules = (_: string, text: string): string =>
    text
      .split('/')
      .map((name) => evictionRule(name).name)
      .join('/');
  return product<Variant>({
    policy: expandPolicies(options.policy ?? DEFAULT_POLICIES),
    evict: each('--evict', options.evict, PLAIN_LRU.evict, rules),
    storage: each('--storage', options.storage, PLAIN_LRU.storage, (_, name) =>
      oneOf('storage model', name, STORAGE_NAMES),
    ),
    maxObjectBytes: each<number | null>('--max-object', options.maxObject, null, parseBytes),
    ttlMs: each<number | null>('--ttl', options.ttl, null, parsePeriod),
  });
}
