// A verdict says how a request was served, in one integer: the last cache that was asked, whether
// the origin served, and the hops to caches that did not have the object.

// V8 folds a constant into the code only if it is not exported.
const CACHE_MASK = 0xffff;
const ORIGIN_BIT = 16;
const HOPS_BIT = 17;

/** The request went straight to the origin. */
export const FROM_ORIGIN = 1 << ORIGIN_BIT;

/** `wastedHops` went before, to caches that did not have the object. */
export function servedBy(cache: number, wastedHops = 0): number {
  return cache | (wastedHops << HOPS_BIT);
}

/** The origin served, after wasted hops of which the last was to `cache`. */
export function missedAt(cache: number, wastedHops = 1): number {
  return cache | (1 << ORIGIN_BIT) | (wastedHops << HOPS_BIT);
}

/** The cache that had the object, or -1 for the origin. */
export function serverOf(verdict: number): number {
  return (verdict & FROM_ORIGIN) === 0 ? verdict & CACHE_MASK : -1;
}

export function lastAskedOf(verdict: number): number {
  return verdict & CACHE_MASK;
}

export function wastedHopsOf(verdict: number): number {
  return verdict >> HOPS_BIT;
}

/** 0 for local, 1 for a peer or 2 for the origin; worked out without branches. */
export function outcomeOf(verdict: number, cache: number): number {
  return Number((verdict & ((1 << HOPS_BIT) - 1)) !== cache) + ((verdict >> ORIGIN_BIT) & 1);
}
