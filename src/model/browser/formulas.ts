// Browsers under a proxy, from the online supplement to Tan, Ji and Mookerjee (2006). The origin's
// delay Z is 1, and the proxy's Z_p is D.
import { sum } from '../../support/collections.js';
import { exactLatency, latency, type Pair, w } from '../two-caches.js';
import type { RealFunction } from '../numeric.js';

export interface Browsing {
  n: number;
  /** The sizes of a browser and of the proxy; R + r < n. */
  R: number;
  r: number;
  /** The number of users. */
  m: number;
  alpha: number;
  D: number;
}

export interface BothWays<Exact = number> {
  exact: Exact;
  approximate: number;
}

/** Entry y is Π (1 + q/k)⁻¹ for k from n − y + 1 to n. A4 approximates it by (1 − y/n)^q. */
function products(n: number, q: number, longest: number): Float64Array {
  const table = new Float64Array(longest + 1).fill(1);
  for (let y = 1; y <= longest; y++) table[y] = table[y - 1] / (1 + q / (n - y + 1));
  return table;
}

/** A2: w(n, y), for y up to `longest`. */
function exactW(n: number, alpha: number, longest: number): RealFunction {
  const table = products(n, alpha / (1 - alpha), longest);
  return (y) => (1 - y / n) * table[y];
}

/** w(n, R): the delay with no proxy. */
export function delayAlone({ n, R, alpha }: Browsing): BothWays {
  return { exact: exactW(n, alpha, R)(R), approximate: w(n, R, alpha) };
}

/** A3 and A4: the proxy holds the r objects that anyone used last, and a browser the next R. */
export function globalLru({ n, R, r, m, alpha, D }: Browsing): { w1: BothWays; w2: BothWays } {
  const q = alpha / (m * (1 - alpha));
  const factors = products(n, q, r);
  const b = ((1 - alpha) * (m - 1) + 1) / m;
  const pastProxy = (1 - r / n) ** (1 + q);
  return {
    w1: {
      exact: (D * b * sum(factors.subarray(1))) / (n * (1 - alpha)),
      approximate: D * (1 - pastProxy),
    },
    w2: {
      exact: exactW(n - r, alpha, R)(R) * (1 - r / n) * factors[r],
      approximate: w(n - r, R, alpha) * pastProxy,
    },
  };
}

/** The L-policy is the two-cache model, with the proxy as a plain LRU cache 1. */
export function asPair({ n, R, r, alpha, D }: Browsing): Pair {
  return { n, R1: r, R2: R, alpha, D };
}

/** A5 and A6, by L. Full duplication is L = R, and none is L = 0. */
export function lPolicy(browsing: Browsing): (L: number) => BothWays<number | null> {
  const { n, R, r, alpha } = browsing;
  const [pair, beyond] = [asPair(browsing), exactW(n, alpha, R + r)];
  return (L) => ({ exact: exactLatency(pair, r, L, beyond), approximate: latency(pair, r, L) });
}
