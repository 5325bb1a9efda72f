// When cache 2 should duplicate nothing, against plain LRU (Hosanagar and Tan, 2012).
import { logW, type Pair } from '../two-caches.js';

/** Proposition 1: below this delay, L2 = 0 beats L2 = R2. */
export function thresholdDelay({ n, R1, R2, alpha }: Pair): number {
  const [full, none] = [logW(n, R2, alpha), logW(n - R1, R2, alpha)];
  return ((n / R1 - 1) * Math.exp(full) * Math.expm1(none - full)) / Math.expm1(full);
}

/** Corollary 2: up to this delay, L2 = 0 is the best of all. */
export function zeroOptimalUpTo({ n, R1, R2, alpha }: Pair): number {
  return Math.exp(alpha * logW(n - R1, R2, alpha));
}
