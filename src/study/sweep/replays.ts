// One step of a sweep's replays, stored as its runs end.
import { plural, quote } from '../../support/text.js';
import type { Trace } from '../../trace/trace.js';
import { Autosave } from '../autosave.js';
import { delayAsWritten } from '../../run/delays.js';
import { runFingerprint } from '../../run/identity.js';
import { planReplay } from '../../run/plan.js';
import { describeGroup } from '../../run/scenario.js';
import { type Ended, replayMissing } from '../../run/replay.js';
import { flagsOf, type Step, type StepCounts } from './step.js';
import type { RunKey } from './store.js';

/** Runs are stored in the file's order, unless a slow one holds the later ones up for this long. */
const LONGEST_WAIT_MS = 5000;

export async function sweepReplays(trace: Trace, step: Step): Promise<StepCounts> {
  const { experiment, store, common } = step;
  const waiting = new Map<number, { results: Ended['results']; since: number }>();
  const stored = new Set<number>();
  let next = 0;
  /** Those that the store has yet to hear of. */
  let unnoted: RunKey[] = [];

  const save = (all: boolean, hurry: boolean): void => {
    let end = next;
    while (waiting.has(end) || stored.has(end)) end++;
    const overdue = performance.now() - LONGEST_WAIT_MS;
    const due = [...waiting]
      .filter(([place, { since }]) => all || place < end || since < overdue)
      .sort(([a], [b]) => a - b);
    const runs = due.flatMap(([, { results }]) => results);
    if (runs.length + unnoted.length > 0) {
      const options = { step: step.fingerprint, label: experiment.label, skipped: unnoted, hurry };
      store.saveMissing(trace, { trace: trace.counts, runs, warnings: [] }, options);
      unnoted = [];
    }
    for (const [place] of due) {
      waiting.delete(place);
      stored.add(place);
    }
    next = end;
    if (waiting.size > 0) autosave.touch();
  };
  const autosave = new Autosave((last) => save(last, true), common);

  let [skipped, labelledOtherwise] = [0, 0];
  try {
    const { runs, warnings } = await replayMissing(
      trace,
      await planReplay({ ...experiment.options, ...common }),
      common,
      {
        isStored(settings, { text, values, isMatrix }) {
          const fingerprint = runFingerprint(trace, settings, isMatrix ? values : undefined);
          const run = { fingerprint, peerDelay: text };
          const labels = store.labelsOfRun(run, experiment.options.bound);
          if (labels.length === 0) return false;
          unnoted.push(run);
          skipped++;
          labelledOtherwise += Number(!labels.includes(experiment.label));
          return true;
        },
        onRefusal: (group, error, count) => step.fail(flagsOf(describeGroup(group)), error, count),
        onEnd({ place, results, failure }) {
          waiting.set(place, { results, since: performance.now() });
          autosave.touch();
          if (failure === undefined) return;
          const { settings, delays, error } = failure;
          const written = delays.map(({ text }) => delayAsWritten(text)).join();
          const run = `${flagsOf(settings)} ${delays[0].option} ${written}`;
          step.fail(run, error, delays.length);
        },
      },
    );
    autosave.cancel();
    save(true, false);
    // The warnings are known only now. A step with no run has no experiment to hold them.
    if (runs.length > 0) {
      const options = { step: step.fingerprint, label: experiment.label };
      store.saveMissing(trace, { trace: trace.counts, runs: [], warnings }, options);
    }
    if (labelledOtherwise > 0) {
      warnings.push(
        `${quote(experiment.label)} reuses ${plural(labelledOtherwise, 'result')} stored under another label, or none. compare and report count them as its own; in SQL, take the label from the view experiment_runs.`,
      );
    }
    return { done: runs.length, skipped, warnings };
  } finally {
    autosave.close();
  }
}
