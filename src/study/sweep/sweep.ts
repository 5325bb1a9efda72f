// Runs an experiment file, and leaves out whatever is already stored.
import { candidateFormats } from '../../log/detect.js';
import { expandPaths } from '../../log/paths.js';
import { sum } from '../../support/collections.js';
import { errorMessage, UserError } from '../../support/errors.js';
import { LimitError, requireWithin } from '../../support/limits.js';
import { readTrace } from '../../trace/reading/read-trace.js';
import { parseRules } from '../../trace/rules.js';
import { generatorNotes, type Trace } from '../../trace/trace.js';
import { generateTrace, logForTrace } from '../../workload/generate.js';
import { planReplay } from '../../run/plan.js';
import { planTables } from '../table4/plan.js';
import { RESULTS_A_ROW } from '../table4/size.js';
import { parseThreads } from '../../parallel/executor.js';
import { at, readSweepFile, type SweepExperiment, type SweepLog } from './file.js';
import { sweepReplays } from './replays.js';
import { type Step, type StepCounts, stepFingerprint, type SweepOptions } from './step.js';
import type { SweepFailure, SweepStore } from './store.js';
import { sweepTables } from './tables.js';

/** One experiment on one log. Counts are of tables, or of runs at one delay. */
export interface SweepStep {
  label: string;
  command: 'replay' | 'table4';
  trace: string;
  done: number;
  skipped: number;
  /** A log that cannot be used counts as one. */
  failed: number;
}

export interface SweepResult {
  steps: SweepStep[];
  failures: SweepFailure[];
  warnings: string[];
}

/** Reads a file and finds every mistake that shows without reading its logs. */
export async function planSweep(path: string): Promise<SweepExperiment[]> {
  const experiments = await readSweepFile(path);
  const total = { results: 0, tables: 0 };
  const add = (unit: keyof typeof total, count: number): void => {
    const describe = (text: string): string => `The file makes ${text} ${unit} or more`;
    requireWithin(unit, (total[unit] += count), describe, 'Give fewer values, or split the file.');
  };
  for (const experiment of experiments) {
    const { logs } = experiment;
    await at(experiment.place, async () => {
      parseRules(experiment.reading);
      candidateFormats(experiment.reading);
      if (experiment.command === 'replay') {
        const { groups, variants, delays } = await planReplay(experiment.options);
        add('results', logs.length * groups.length * variants.length * delays.length);
      } else {
        const tables = await planTables(experiment.options, 'any');
        add('tables', logs.length * tables.length);
        add('results', logs.length * tables.length * RESULTS_A_ROW * tables[0].delays.length);
      }
      for (const log of logs) {
        if (Array.isArray(log)) await expandPaths(log, experiment.reading.recursive);
        else logForTrace(log.generate, log);
      }
    });
  }
  return experiments;
}

/** The name of a failure that takes all of a step's runs with it. */
const WHOLE_STEP = 'every run';
/** A reader's own message may quote the log, of which nothing is stored. */
const UNREADABLE = 'The log could not be read.';

/** Runs what `planSweep` returned. A run that fails is among the `failures`, and stops no other. */
export async function runSweep(
  experiments: readonly SweepExperiment[],
  store: SweepStore,
  options: SweepOptions = {},
): Promise<SweepResult> {
  parseThreads(options.threads);
  const steps: SweepStep[] = [];
  const failures: SweepFailure[] = [];
  const warnings = new Set<string>();
  let latest: { key: string; trace: Trace } | undefined;
  async function traceOf(log: SweepLog, experiment: SweepExperiment): Promise<Trace> {
    const { reading } = experiment;
    const exchanges = (experiment.options.proxy ?? 'none') !== 'none';
    const key = JSON.stringify([log, reading, exchanges]);
    if (latest?.key === key) return latest.trace;
    latest = undefined;
    const settings = { ...reading, ...options };
    const trace = await (Array.isArray(log)
      ? readTrace(log, settings, { exchanges })
      : generateTrace(log.generate, log, settings));
    return (latest = { key, trace }).trace;
  }

  async function runStep(
    experiment: SweepExperiment,
    log: SweepLog,
    name: string,
  ): Promise<SweepStep> {
    const { label, command, place } = experiment;
    const fingerprint = stepFingerprint(experiment, log);
    let failed = 0;
    const fail = (run: string, error: unknown, count = 1, record?: string): void => {
      options.signal?.throwIfAborted();
      const failure = { label, command, trace: name, run, message: errorMessage(error) };
      failed += count;
      failures.push(failure);
      options.onNotice?.(`Failed in ${place}, on ${name}: ${run}: ${failure.message}`);
      store.saveFailure(fingerprint, { ...failure, message: record ?? failure.message });
    };
    const step: Step = { experiment, fingerprint, store, common: options, fail };

    store.clearFailures(fingerprint);
    const trace = await traceOf(log, experiment).catch((error: unknown) => {
      if (!(error instanceof UserError)) throw error;
      fail(WHOLE_STEP, error, 1, UNREADABLE);
    });
    let counts: StepCounts = { done: 0, skipped: 0, warnings: [] };
    if (trace !== undefined) {
      counts = await at(place, () =>
        (command === 'replay' ? sweepReplays : sweepTables)(trace, step).catch((error: unknown) => {
          // This log makes the step too large, and the other steps may still fit.
          if (!(error instanceof LimitError)) throw error;
          fail(WHOLE_STEP, error);
          return counts;
        }),
      );
      for (const warning of [...trace.input.warnings, ...counts.warnings]) warnings.add(warning);
    }
    return { label, command, trace: name, done: counts.done, skipped: counts.skipped, failed };
  }

  // An edited step is another step, and what failed before the edit is no longer wanted.
  store.keepFailures(
    experiments.map(({ label }) => label),
    experiments.flatMap((experiment) =>
      experiment.logs.map((log) => stepFingerprint(experiment, log)),
    ),
  );
  const total = sum(experiments.map(({ logs }) => logs.length));
  for (const experiment of experiments) {
    for (const log of experiment.logs) {
      options.signal?.throwIfAborted();
      const name = Array.isArray(log)
        ? log.join(' ')
        : ['synthetic', log.generate, ...generatorNotes(log)].join(' ');
      options.onNotice?.(`Step ${steps.length + 1} of ${total}: ${experiment.command} on ${name}`);
      steps.push(await runStep(experiment, log, name));
    }
  }
  return { steps, failures, warnings: [...warnings] };
}
