// Verdicts for a user's policy. Packed into bits, a cache that is undefined would become cache 0.
import * as verdicts from '../policy/verdict.js';
import { LIMITS } from '../support/limits.js';
import { isBelow } from '../support/units.js';

function checkArguments(name: string, cache: number, wastedHops: number): void {
  if (isBelow(cache, LIMITS.caches + 1) && isBelow(wastedHops, LIMITS.treeLevels + 1)) return;
  throw new RangeError(`${name}(cache, wastedHops) got ${cache} and ${wastedHops}`);
}

/** That cache had the object. `wastedHops` went before, to caches that did not. */
export function servedBy(cache: number, wastedHops = 0): number {
  checkArguments('servedBy', cache, wastedHops);
  return verdicts.servedBy(cache, wastedHops);
}

/** The origin served, after wasted hops of which the last was to `cache`. */
export function missedAt(cache: number, wastedHops = 1): number {
  checkArguments('missedAt', cache, wastedHops);
  return verdicts.missedAt(cache, wastedHops);
}
