import type { Job } from '../../../parallel/job.js';
import { duplicationBytes } from '../../../policy/built-in/two-exit/order.js';
import type { GridPlan } from './grid-plan.js';
import { createKernel } from './kernel.js';
import { createRefreshKernel } from './refresh-kernel.js';
import type { Levels } from '../search/landscape.js';

/** Replays grid vectors on the kernel, and returns their sums end to end. */
function start({ plan, steps }: GridPlan): (vectors: Levels[]) => Float64Array {
  const kernel = 'watched' in plan ? createKernel(plan) : createRefreshKernel(plan);
  const capacities = plan.caches.map(({ capacityBytes }) => capacityBytes);
  const width = 2 * plan.caches.length;
  return (vectors) => {
    const sums = new Float64Array(width * vectors.length);
    vectors.forEach((levels, i) => {
      const limits = Float64Array.from(capacities, (capacityBytes, cache) =>
        duplicationBytes(levels[cache] / steps, capacityBytes),
      );
      sums.set(kernel(limits), i * width);
    });
    return sums;
  };
}

export default {
  name: 'kernel',
  module: import.meta.url,
  start,
  // V8 compiles the kernel for its first plan's arrays, and runs any later plan 40% slower.
  prefersNewThreads: true,
  transport: async () => (await import('./job-transport.js')).transport,
} satisfies Job<GridPlan, Levels[], Float64Array>;
