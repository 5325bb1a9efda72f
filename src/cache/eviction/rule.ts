/** Hears of every copy that is made or given up. */
export interface CopyObserver {
  /** Copies will now be numbered below `limit`. */
  grow?(limit: number): void;
  added(cache: number, copy: number, object: number): void;
  removed(cache: number, copy: number, object: number): void;
}

/**
 * Orders the copies in each cache. A copy is a small positive number that is reused after removal,
 * so a rule can keep its state in typed arrays.
 */
export interface EvictionOrder extends CopyObserver {
  grow(limit: number): void;
  /** Whether to take an object. It is asked before room is made, and `added` follows a yes. */
  admits(cache: number, object: number): boolean;
  used(cache: number, copy: number): void;
  /** The copy that a cache, which is not empty, is about to give up. */
  victim(cache: number): number;
}

/** What a rule may know of the caches that it orders. */
export interface GroupView {
  /** Numbers below this are never copies, and are free for use as list heads. */
  caches: number;
  capacityBytes: Float64Array;
  /** The room that each object takes. */
  sizeBytes: Float64Array;
  seed: number;
  objectOf(copy: number): number;
}

export interface EvictionRule {
  name: string;
  create(group: GroupView): EvictionOrder;
}
