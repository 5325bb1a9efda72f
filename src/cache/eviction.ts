/**
 * Orders the copies in each cache. A copy is a small positive number that is reused after removal,
 * so a rule can keep its state in typed arrays.
 */
export interface EvictionOrder {
  /** Copies will now be numbered below `limit`. */
  grow(limit: number): void;
  added(cache: number, copy: number): void;
  used(cache: number, copy: number): void;
  removed(cache: number, copy: number): void;
  /** The copy that a cache, which is not empty, gives up next. */
  victim(cache: number): number;
}

export interface EvictionRule {
  name: string;
  /** Numbers below `caches` are never copies, and are free for use as list heads. */
  create(caches: number): EvictionOrder;
}
