// One step of a sweep's Table 4s, each stored as it ends.
import { expandList, product, splitList } from '../../support/lists.js';
import { plural, quote } from '../../support/text.js';
import type { Trace } from '../../trace/trace.js';
import { table4Fingerprint } from '../../run/identity.js';
import { parseSeeds, toScenario } from '../../run/scenario.js';
import { paperSizes, planTable4, type Table4Options } from '../table4/plan.js';
import { table4 } from '../table4/table4.js';
import { blocking } from '../../parallel/blocking.js';
import type { SweepExperiment } from './file.js';
import { type StepCounts, flagsOf, type Step } from './step.js';

/** `table4` makes one table, so here its lists multiply. */
export function tablesOf({ options }: SweepExperiment): Table4Options[] {
  const each = (key: 'caches' | 'size' | 'assign' | 'warmup'): (string | undefined)[] =>
    options[key] === undefined
      ? [undefined]
      : (key === 'assign' ? splitList : expandList)(key, options[key]);
  const { delay, step, search, starts } = options;
  return product({
    caches: each('caches'),
    size: each('size'),
    assign: each('assign'),
    warmup: each('warmup'),
    seed: parseSeeds(options),
  }).map((setup) => ({ ...setup, delay, step, search, starts }));
}

export async function sweepTables(trace: Trace, step: Step): Promise<StepCounts> {
  const { experiment, store, common } = step;
  const { label } = experiment;
  const counts: StepCounts = { done: 0, skipped: 0, warnings: [] };
  let labelledOtherwise = 0;
  const skips = (fingerprint: string): boolean => {
    const labels = store.labelsOfTable(fingerprint);
    if (labels.length === 0) return false;
    counts.skipped++;
    labelledOtherwise += Number(!labels.includes(label));
    return true;
  };
  const missing = [];
  for (const options of tablesOf(experiment)) {
    const { choice, method, steps, starts, delays } = await planTable4(options);
    const search = { method, step: 1 / steps, starts };
    let fingerprint;
    try {
      const scenario = toScenario(trace, choice, paperSizes);
      fingerprint = table4Fingerprint(trace, scenario.setup, search, delays);
      if (skips(fingerprint)) continue;
      // A warm-up that is too long shows now, and not after the tables before it.
      await blocking(trace, common.signal, () => scenario.layOut());
    } catch (error) {
      step.fail(flagsOf({ ...options }), error);
      continue;
    }
    missing.push({ options, fingerprint });
  }
  for (const [i, { options, fingerprint }] of missing.entries()) {
    // Another command may have made it since.
    if (skips(fingerprint)) continue;
    common.onNotice?.(`${label}: table ${i + 1} of ${missing.length}`);
    let result;
    try {
      result = await table4(trace, { ...options, ...common, checkpoints: store.checkpoints });
    } catch (error) {
      // What can still fail on a queue is the queue, and it would fail every other table too.
      if (common.redis !== undefined) throw error;
      step.fail(flagsOf({ ...options }), error);
      continue;
    }
    store.saveMissing(trace, result, { step: step.fingerprint, label });
    counts.warnings.push(...result.warnings);
    counts.done++;
  }
  if (labelledOtherwise > 0) {
    counts.warnings.push(
      `${quote(label)} skips ${plural(labelledOtherwise, 'table')} that the view table4 has under another label, or none.`,
    );
  }
  return counts;
}
