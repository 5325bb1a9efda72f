import type { Random } from '../../support/random.js';
import type { Clock } from '../../trace/clock.js';
import type { Trace } from '../../trace/trace.js';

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
  /** For a rule that gives up further copies, of other objects, in `used` or `victim`. */
  evict(copy: number): void;
}

/** What a rule may know of its run. */
export interface RunView {
  trace: Trace;
  clock: Clock;
  /** Gives a function for the number of the request that is being served. Call it before the replay. */
  followRequests: () => () => number;
  /** Whether the policy can send a request to a cache. */
  reaches: (request: number, cache: number) => boolean;
}

/** What an admission rule, or a user's eviction rule, works with in one run. */
export interface RuleSite {
  /** With any parents. */
  caches: number;
  capacityBytes: Float64Array;
  /** The room that each object takes. */
  sizeBytes: Float64Array;
  trace: Trace;
  clock: Clock;
  random: Random;
  /** The number of the request that is being served, from 0. */
  request: () => number;
}

/** A rule that `--evict` can name. */
export interface NamedRule {
  name: string;
  create(group: GroupView, run: RunView): EvictionOrder;
}

/** A rule that needs nothing of a run, or that has been given it. */
export interface EvictionRule {
  name: string;
  create(group: GroupView): EvictionOrder;
}
