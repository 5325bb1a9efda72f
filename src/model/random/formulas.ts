// Random replacement, and FIFO, which has the same stationary law (Gallo et al., 2012).
//
// By (2), the cache's contents are independent coins, one for each object with the odds qθ, given
// that exactly C come up. With θ from (14), C is the mean number that do, and the chance of that is a
// Fourier sum of a few dozen terms. So G(C), which underflows, is never formed, and the work does
// not grow with C.
import { total } from '../catalogue.js';
import { che } from '../lru-approximations.js';
import { reach } from '../numeric.js';

/** By class, the exact miss ratio M_r(C) of (7). */
export function randomMiss(count: Float64Array, q: Float64Array, C: number): Float64Array {
  if (C === 0 || C >= total(count, (r) => Number(q[r] > 0))) return che(count, q, C).miss;
  const held = (theta: number): number => total(count, (r) => 1 / (1 + 1 / (q[r] * theta)));
  const theta = reach('Equation (14)', held, C, C / total(count, (r) => q[r]));
  const heads = q.map((rate) => 1 / (1 + 1 / (rate * theta)));
  const tails = q.map((rate) => 1 / (1 + rate * theta));
  const variance = total(count, (r) => heads[r] * tails[r]);

  // The sum also counts C ± points heads, which are too far out to matter. An odd number of points
  // avoids the angle π, where a fair coin's transform is 0.
  const points = 2 * Math.ceil(5 * Math.sqrt(variance) + 10) + 1;
  let withAll = 1;
  const without = new Float64Array(q.length).fill(1);
  for (let k = 1; 2 * k < points; k++) {
    const angle = (2 * Math.PI * k) / points;
    const [cos, sin, fade] = [Math.cos(angle), Math.sin(angle), 4 * Math.sin(angle / 2) ** 2];
    if (variance * fade > 80) break;
    const modulus = 2 * Math.exp(total(count, (r) => Math.log1p(-fade * heads[r] * tails[r])) / 2);
    const phase =
      total(
        count,
        (r) => Math.atan2(heads[r] * sin, tails[r] + heads[r] * cos) - heads[r] * angle,
      ) +
      (total(count, (r) => heads[r]) - C) * angle;
    const [re, im] = [modulus * Math.cos(phase), modulus * Math.sin(phase)];
    withAll += re;
    for (let r = 0; r < q.length; r++) {
      const x = tails[r] + heads[r] * cos;
      const y = heads[r] * sin;
      without[r] += (re * x + im * y) / (x * x + y * y);
    }
  }
  return tails.map((chance, r) => Math.max(0, Math.min(1, (chance * without[r]) / withAll)));
}

export const LEVEL_RULES = ['random', 'fifo', 'lru'] as const;

export interface LevelCache {
  size: number;
  evict: (typeof LEVEL_RULES)[number];
}

/**
 * For each level of a line or a homogeneous tree, the chance by class of a miss there and at all
 * levels below: (27). Each level takes the misses below it for independent requests, which is (H).
 */
export function missesAlong(
  count: Float64Array,
  q: Float64Array,
  levels: readonly LevelCache[],
): Float64Array[] {
  let below: Float64Array = new Float64Array(q.length).fill(1);
  return levels.map(({ size, evict }) => {
    const passed = q.map((rate, r) => (rate * below[r] < 1e-290 ? 0 : rate * below[r]));
    const here = evict === 'lru' ? che(count, passed, size).miss : randomMiss(count, passed, size);
    return (below = below.map((chance, r) => chance * here[r]));
  });
}
