// What the quick loops share. Each stands in for a policy and an eviction rule together, in the
// commonest replays, and a property test holds it equal to the general loop.
import type { PolicyResults } from '../../policy/policy.js';
import { requireMemory } from '../../support/columns.js';

export type Holdings = NonNullable<PolicyResults['holdings']>;

/** It keeps the group's counts of used bytes and evictions, but puts no copy in it. */
export interface QuickLoop {
  /** Serves a block of requests from `start` on. */
  serve(start: number, verdicts: Int32Array): void;
  /** Once all requests are served. */
  holdings(): Holdings;
}

/** Rings of `length` items, end to end, each made twice as long. An item is then in both of its halves. */
export function doubled<T extends Int32Array | Float64Array>(rings: T, length: number): T {
  requireMemory(2 * rings.byteLength);
  const longer = new (rings.constructor as new (length: number) => T)(2 * rings.length);
  for (let start = 0; start < rings.length; start += length) {
    for (const half of [0, length])
      longer.set(rings.subarray(start, start + length), 2 * start + half);
  }
  return longer;
}
