// The commands as functions. Each checks its arguments, and leaves the work to its own layer.
import * as advice from '../study/advice/advice.js';
import * as curve from '../study/curve/curve.js';
import * as models from '../model/run.js';
import * as worker from '../parallel/queue/work.js';
import * as replays from '../run/replay.js';
import { JOBS } from '../study/jobs.js';
import * as tables from '../study/table4/table4.js';
import * as report from '../report/html/report.js';
import * as comparisons from '../store/compare.js';
import * as stores from '../store/store.js';
import * as reading from '../trace/reading/read-trace.js';
import * as saving from '../trace/save-trace.js';
import * as workloads from '../workload/generate.js';
import * as describing from '../trace/describe.js';
import type { Advice } from '../study/advice/result.js';
import type { AdviceOptions } from '../study/advice/plan.js';
import type { CurveOptions, CurveResult } from '../study/curve/curve.js';
import type { ModelName } from '../model/registry.js';
import type { ModelOptions, ModelParameters, ModelResult } from '../model/run.js';
import type { WorkerOptions, WorkerResult } from '../parallel/queue/work.js';
import type { ReplayOptions } from '../run/plan.js';
import type { ReplayResult } from '../run/replay.js';
import type { SweepOptions } from '../study/sweep/step.js';
import type { SweepResult } from '../study/sweep/sweep.js';
import type { Table4Options } from '../study/table4/plan.js';
import type { Table4Result } from '../study/table4/table4.js';
import type { Report } from '../report/html/page.js';
import type { ReportOptions } from '../report/html/report.js';
import type { CompareOptions } from '../store/compare.js';
import type { Comparison } from '../store/comparison.js';
import type { OpenOptions, Store } from '../store/store.js';
import type { Watcher } from '../support/progress.js';
import type { Description } from '../trace/describe.js';
import type { ReadOptions } from '../trace/rules.js';
import type { SaveTraceOptions } from '../trace/save-trace.js';
import type { Trace } from '../trace/trace.js';
import type { GenerateOptions } from '../workload/generate.js';
import { checkPath, checkResult, checkStore, checkTrace, checkValue } from './arguments.js';
import { check } from './options.js';

function unlessAborted<T extends Watcher>(options: T): T {
  options.signal?.throwIfAborted();
  return options;
}

/** Reads logs, folders, globs or trace files into one trace. */
export async function readTrace(
  paths: string | readonly string[],
  options: ReadOptions = {},
): Promise<Trace> {
  options = unlessAborted(check.readTrace(options));
  [paths].flat().forEach(checkPath);
  return reading.readTrace(paths, options);
}

/** The shape of a trace's traffic. */
export function describeTrace(trace: Trace): Description {
  checkTrace(trace);
  return describing.describeTrace(trace);
}

/** Writes a trace as `ingest` does, whole or not at all. */
export async function saveTrace(
  trace: Trace,
  path: string,
  options: SaveTraceOptions = {},
): Promise<void> {
  checkTrace(trace);
  options = unlessAborted(check.saveTrace(options));
  checkPath(path);
  return saving.saveTrace(trace, path, options);
}

/** A synthetic log in Squid's native format, in pieces that end at line ends. It can be read once. */
export function generateLog(workload: string, options: GenerateOptions = {}): Iterable<string> {
  options = check.generateLog(options);
  return workloads.generateLog(workload, options);
}

/** The trace of a synthetic log. */
export async function generateTrace(
  workload: string,
  options: GenerateOptions & Watcher = {},
): Promise<Trace> {
  options = unlessAborted(check.generateTrace(options));
  const { signal, onProgress, onNotice, ...settings } = options;
  return workloads.generateTrace(workload, settings, { signal, onProgress, onNotice });
}

/** Replays every combination of the options' values. */
export async function replay(trace: Trace, options: ReplayOptions = {}): Promise<ReplayResult> {
  checkTrace(trace);
  options = unlessAborted(check.replay(options));
  return replays.replay(trace, options);
}

/** Searches two-exit's duplication levels for the equilibrium, the min and the max at each delay. */
export async function table4(trace: Trace, options: Table4Options = {}): Promise<Table4Result> {
  checkTrace(trace);
  options = unlessAborted(check.table4(options));
  return tables.table4(trace, options);
}

/** Ranks the set-ups that Squid can deploy. */
export async function advise(trace: Trace, options: AdviceOptions = {}): Promise<Advice> {
  checkTrace(trace);
  options = unlessAborted(check.advise(options));
  return advice.advise(trace, options);
}

/** The hit ratios of one LRU cache for all clients, at many sizes. */
export async function hitRatioCurve(
  trace: Trace,
  options: CurveOptions = {},
): Promise<CurveResult> {
  checkTrace(trace);
  options = unlessAborted(check.hitRatioCurve(options));
  return curve.hitRatioCurve(trace, options);
}

/** Runs what the store lacks of an experiment file. A run that fails is among the `failures`. */
export async function sweep(
  path: string,
  store: Store,
  options: SweepOptions = {},
): Promise<SweepResult> {
  options = unlessAborted(check.sweep(options));
  checkPath(path);
  checkStore(store);
  const { planSweep, runSweep } = await import('../study/sweep/sweep.js');
  return runSweep(await planSweep(path), store, options);
}

/** One result for each combination of the parameters' values; the last varies fastest. */
export async function runModel<Name extends ModelName>(
  name: Name,
  parameters: ModelParameters = {},
  options: ModelOptions = {},
): Promise<ModelResult<Name>[]> {
  options = unlessAborted(check.runModel(options));
  for (const [key, value] of Object.entries(parameters)) checkValue(key, value);
  return models.runModel(name, parameters, options);
}

/** Takes work from a queue until `signal` is aborted or `idleTime` has passed. */
export async function runWorker(options: WorkerOptions): Promise<WorkerResult> {
  options = check.runWorker(options);
  return worker.runWorker(options, JOBS);
}

/** Opens a results database, and makes it if it is missing. */
export function openStore(path: string, options: OpenOptions = {}): Store {
  options = check.openStore(options);
  checkPath(path);
  const store = stores.openStore(path, options);
  return {
    ...store,
    save(trace, result, saveOptions = {}) {
      checkTrace(trace);
      checkResult(trace, result);
      return store.save(trace, result, check.save(saveOptions));
    },
  };
}

/** Sets the stored policies against a baseline, within each set-up. */
export function compare(store: Store, options: CompareOptions = {}): Comparison[] {
  options = check.compare(options);
  checkStore(store);
  return comparisons.compareStored(store, options).comparisons;
}

/** One page on the stored results, and its charts. */
export async function htmlReport(store: Store, options: ReportOptions = {}): Promise<Report> {
  options = check.htmlReport(options);
  checkStore(store);
  return report.htmlReport(store, options);
}
