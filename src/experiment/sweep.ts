// Runs an experiment file, and leaves out whatever is already stored.
import { candidateFormats } from '../log/detect.js';
import { expandPaths } from '../log/paths.js';
import { sum } from '../support/columns.js';
import { expandList, product, splitList } from '../support/lists.js';
import type { Watcher } from '../support/progress.js';
import { readTrace } from '../trace/read-trace.js';
import { parseRules } from '../trace/rules.js';
import type { Trace } from '../trace/trace.js';
import { generateLog, generateTrace } from '../workload/generate.js';
import { parseThreads } from './executor.js';
import { runFingerprint, table4Fingerprint } from './fingerprint.js';
import { planReplay } from './replay-plan.js';
import { replayMissing, type ReplayResult } from './replay.js';
import { parseSeeds, toScenario } from './scenario.js';
import { at, readSweepFile, type SweepExperiment, type SweepLog } from './sweep-file.js';
import { paperSizes, planTable4, type Table4Options } from './table4-options.js';
import { table4, type Table4Result } from './table4.js';

/** What a sweep needs of the database. */
export interface SweepStore {
  /** Whether a Table 4 is stored, or with `peerDelay`, a run at that delay. */
  has(fingerprint: string, peerDelay?: string): boolean;
  save(
    trace: Trace,
    result: ReplayResult | Table4Result,
    options: { command?: string; label: string },
  ): number;
}

export interface SweepOptions extends Watcher {
  threads?: string | number;
  redis?: string;
}

/** One experiment on one log. Counts are of tables, or of runs at one delay. */
export interface SweepStep {
  label: string;
  command: 'replay' | 'table4';
  trace: string;
  done: number;
  skipped: number;
}

export interface SweepResult {
  steps: SweepStep[];
  warnings: string[];
}

/** `table4` makes one table, so here its lists multiply. */
function tablesOf({ options }: SweepExperiment): Table4Options[] {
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

/** Reads a file and finds every mistake that shows without reading its logs. */
export async function planSweep(path: string): Promise<SweepExperiment[]> {
  const experiments = await readSweepFile(path);
  for (const experiment of experiments) {
    await at(experiment.place, async () => {
      parseRules(experiment.reading);
      candidateFormats(experiment.reading);
      if (experiment.command === 'replay') await planReplay(experiment.options);
      else await Promise.all(tablesOf(experiment).map(planTable4));
      for (const log of experiment.logs) {
        if (Array.isArray(log)) await expandPaths(log);
        else generateLog(log.generate, log);
      }
    });
  }
  return experiments;
}

type Counts = Pick<SweepStep, 'done' | 'skipped'> & { warnings: string[] };

async function sweepReplays(
  trace: Trace,
  { options, label }: SweepExperiment,
  store: SweepStore,
  common: SweepOptions,
): Promise<Counts> {
  let skipped = 0;
  const result = await replayMissing(
    trace,
    { ...options, ...common },
    (settings, { text, values, isMatrix }) => {
      const known = store.has(runFingerprint(trace, settings, isMatrix ? values : undefined), text);
      skipped += Number(known);
      return known;
    },
  );
  if (result.runs.length > 0) store.save(trace, result, { command: 'sweep', label });
  return { done: result.runs.length, skipped, warnings: result.warnings };
}

async function sweepTables(
  trace: Trace,
  experiment: SweepExperiment,
  store: SweepStore,
  common: SweepOptions,
): Promise<Counts> {
  const tables = tablesOf(experiment);
  const missing = [];
  for (const options of tables) {
    const { choice, method, steps, starts, delays } = await planTable4(options);
    const scenario = toScenario(trace, choice, paperSizes);
    if (
      store.has(
        table4Fingerprint(trace, scenario.setup, { method, step: 1 / steps, starts }, delays),
      )
    )
      continue;
    // A warm-up that is too long shows now, and not after the tables before it.
    scenario.layOut();
    missing.push(options);
  }
  const warnings = [];
  for (const [i, options] of missing.entries()) {
    common.onNotice?.(`${experiment.label}: table ${i + 1} of ${missing.length}`);
    const result = await table4(trace, { ...options, ...common });
    store.save(trace, result, { label: experiment.label });
    warnings.push(...result.warnings);
  }
  return { done: missing.length, skipped: tables.length - missing.length, warnings };
}

/** Runs what `planSweep` returned. */
export async function runSweep(
  experiments: readonly SweepExperiment[],
  store: SweepStore,
  options: SweepOptions = {},
): Promise<SweepResult> {
  parseThreads(options.threads);
  const steps: SweepStep[] = [];
  const warnings = new Set<string>();
  let latest: { key: string; trace: Trace } | undefined;
  async function traceOf(log: SweepLog, { reading }: SweepExperiment): Promise<Trace> {
    const key = JSON.stringify([log, reading]);
    if (latest?.key === key) return latest.trace;
    latest = undefined;
    const settings = { ...reading, ...options };
    const trace = await (Array.isArray(log)
      ? readTrace(log, settings)
      : generateTrace(log.generate, log, settings));
    return (latest = { key, trace }).trace;
  }

  const total = sum(experiments.map(({ logs }) => logs.length));
  for (const experiment of experiments) {
    const { label, command, logs, place } = experiment;
    for (const log of logs) {
      const name = Array.isArray(log) ? log.join(' ') : `synthetic ${log.generate}`;
      options.onNotice?.(`Step ${steps.length + 1} of ${total}: ${command} on ${name}`);
      const trace = await at(place, () => traceOf(log, experiment));
      const counts = await at(place, () =>
        (command === 'replay' ? sweepReplays : sweepTables)(trace, experiment, store, options),
      );
      for (const warning of [...trace.input.warnings, ...counts.warnings]) warnings.add(warning);
      steps.push({ label, command, trace: name, done: counts.done, skipped: counts.skipped });
    }
  }
  return { steps, warnings: [...warnings] };
}
