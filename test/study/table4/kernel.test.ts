import fc from 'fast-check';
import { expect, test } from 'vitest';
import { planKernel } from '../../../src/study/table4/kernel/plan.js';
import { createKernel } from '../../../src/study/table4/kernel/kernel.js';
import { createRefreshKernel } from '../../../src/study/table4/kernel/refresh-kernel.js';
import { planRefreshKernel } from '../../../src/study/table4/kernel/refresh-plan.js';
import { build, cases } from '../../helpers/cases.js';
import { measured, referenceReplay, sumsByOutcome } from '../../helpers/reference.js';
import { referenceTwoExit } from '../../helpers/reference-two-exit.js';

const RULES = {
  none: [
    planKernel,
    createKernel,
    (example, limits) => referenceReplay(example, { name: 'two-exit', limits }).outcomes,
  ],
  server: [
    planRefreshKernel,
    createRefreshKernel,
    (example, limits) => referenceTwoExit(example, { limits, refresh: 'server' }),
  ],
};

test.each(Object.keys(RULES))(
  'the kernel for refresh=%s equals the reference, replay after replay',
  (rule) => {
    const [planFor, kernelFor, reference] = RULES[rule];
    fc.assert(
      fc.property(cases, (example) => {
        const { trace, layout } = build(example);
        const plan = planFor(trace, layout);
        const kernel = kernelFor(plan);
        const [first, second] = example.limitSets;
        // One cache's change and a return to an earlier vector go through the remembered events.
        for (const limits of [...example.limitSets, first, [second[0], ...first.slice(1)]]) {
          const outcomes = reference(example, limits);
          const sums = kernel(Float64Array.from(limits));
          plan.caches.forEach(({ totalMs }, cache) => {
            const own = measured(outcomes, example.warmups).filter((o) => o.cache === cache);
            const [peer, origin] = sums.subarray(2 * cache);
            expect({ local: totalMs - peer - origin, peer, origin }).toEqual(
              sumsByOutcome(own, (object) => example.times[object]),
            );
          });
        }
      }),
    );
  },
);
