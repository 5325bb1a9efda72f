import { duplicationBytes } from '../../../policy/built-in/two-exit/order.js';
import type { KernelPlan } from './plan.js';
import { createKernel } from './kernel.js';
import type { Levels } from '../search/landscape.js';

/** Replays grid vectors on the kernel, and returns their sums end to end. */
export function gridEvaluator(
  plan: KernelPlan,
  steps: number,
): (vectors: Levels[]) => Float64Array {
  const kernel = createKernel(plan);
  const width = 2 * plan.caches.length;
  return (vectors) => {
    const sums = new Float64Array(width * vectors.length);
    vectors.forEach((levels, i) => {
      const limits = Float64Array.from(plan.caches, ({ capacityBytes }, cache) =>
        duplicationBytes(levels[cache] / steps, capacityBytes),
      );
      sums.set(kernel(limits), i * width);
    });
    return sums;
  };
}
