// One step of a sweep's Table 4s, each stored as it ends.
import { blocking } from '../../parallel/blocking.js';
import { describeGroup, toScenario } from '../../run/scenario.js';
import { plural, quote } from '../../support/text.js';
import type { Trace } from '../../trace/trace.js';
import { planTables, searchSettings, table4Fingerprint, type Table4Plan } from '../table4/plan.js';
import { makeTable } from '../table4/table4.js';
import { flagsOf, type Step, type StepCounts } from './step.js';

function nameOf({ group, refresh }: Table4Plan): string {
  return flagsOf(describeGroup(group)) + (refresh === 'none' ? '' : ` --refresh ${refresh}`);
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
  for (const plan of await planTables({ ...experiment.options, ...common }, 'any')) {
    const { group, delays } = plan;
    let fingerprint;
    try {
      const scenario = toScenario(trace, group);
      fingerprint = table4Fingerprint(trace, scenario.setup, searchSettings(plan), delays);
      if (skips(fingerprint)) continue;
      // A warm-up that is too long shows now, and not after the tables before it.
      await blocking(trace.counts.requests, common.signal, () => scenario.layOut());
    } catch (error) {
      step.fail(nameOf(plan), error);
      continue;
    }
    missing.push({ plan, fingerprint });
  }
  for (const [i, { plan, fingerprint }] of missing.entries()) {
    // Another command may have made it since.
    if (skips(fingerprint)) continue;
    common.onNotice?.(`${label}: table ${i + 1} of ${missing.length}`);
    let result;
    try {
      result = await makeTable(trace, plan, { ...common, checkpoints: store.checkpoints });
    } catch (error) {
      // What can still fail on a queue is the queue, and it would fail every other table too.
      if (common.redis !== undefined) throw error;
      step.fail(nameOf(plan), error);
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
