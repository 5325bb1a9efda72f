// Gallo et al. (2012) on an endless catalogue: closed forms, and asymptotes for Zipf laws with α > 1.
import { sum } from '../../support/collections.js';
import { logGamma } from '../../support/statistics.js';
import { harmonic } from '../numeric.js';
import type { LevelCache } from './formulas.js';

/** Corollary 3.4, equation (12). */
export function geometricClosedForm(kappa: number, C: number): number {
  return ((1 - kappa) * (C + 1) * kappa ** C) / -Math.expm1((C + 1) * Math.log(kappa));
}

/** Corollary 3.5, which covers three exponents. */
export function zipfClosedForm(alpha: number, C: number): number | null {
  if (alpha === 2) return 3 / (2 * C + 3);
  if (alpha === 4) return 45 / ((4 * C + 5) * (4 * C + 3) * (2 * C + 3));
  if (alpha === 6) return [4, 5, 6, 7, 8, 9].reduce((M, j) => (M * j) / (6 * C + j), C + 1);
  return null;
}

/** (19) */
const rho = (alpha: number): number => (Math.PI / alpha / Math.sin(Math.PI / alpha)) ** alpha;

/** (26) */
const lambda = (alpha: number): number => Math.exp(alpha * logGamma(1 - 1 / alpha)) / alpha;

/** (30) for a line of random caches, with the sum over each C_j. For one cache it is (21). */
export function randomAsymptote(alpha: number, sizes: readonly number[]): number {
  const powers = sum(sizes.map((C) => C ** alpha));
  return rho(alpha) / harmonic(Infinity, alpha) / powers ** (1 - 1 / alpha);
}

/** Section 3.4, for one LRU cache. */
export function lruAsymptote(alpha: number, C: number): number {
  return lambda(alpha) / harmonic(Infinity, alpha) / C ** (alpha - 1);
}

/**
 * The chance that rank r misses every level: (23) and (29) for random caches, and (31) and (32) for
 * the mixed tandems. Null for other mixtures, which the paper does not treat.
 */
export function rankAsymptote(
  alpha: number,
  levels: readonly LevelCache[],
): ((r: number) => number) | null {
  const [rhoA, gammaPower] = [rho(alpha), alpha * lambda(alpha)];
  const powers = levels.map(({ size }) => size ** alpha);
  const [first, second = 0] = powers;
  const all = sum(powers);
  const rules = levels.map(({ evict }) => (evict === 'lru' ? 'lru' : 'random')).join('/');
  if (!rules.includes('lru')) return (r) => 1 / (1 + all / (rhoA * r ** alpha));
  if (rules === 'lru' || rules === 'lru/random') {
    return (r) => 1 / (Math.exp(first / (gammaPower * r ** alpha)) + second / (rhoA * r ** alpha));
  }
  if (rules !== 'random/lru') return null;
  return (r) => {
    const own = rhoA * r ** alpha;
    return (own / (own + first)) * Math.exp((-rhoA * second) / (gammaPower * (own + first)));
  };
}
