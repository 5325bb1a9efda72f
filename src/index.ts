export { type CacheGroup, NO_COPY } from './cache/cache-group.js';
export { type Advice, type AdviceOptions, advise } from './experiment/advice/advice.js';
export { type CurveOptions, type CurveResult, hitRatioCurve } from './experiment/curve.js';
export type { ModelName } from './experiment/models/registry.js';
export {
  type ModelOptions,
  type ModelParameters,
  type ModelResult,
  runModel,
} from './experiment/models/run.js';
export { runWorker, type WorkerOptions, type WorkerResult } from './experiment/queue/work.js';
export type { ReplayOptions } from './experiment/replay-plan.js';
export { type Logged, replay, type ReplayResult } from './experiment/replay.js';
export type { CacheResult, RunResult } from './experiment/run.js';
export type { SeedSummary } from './experiment/seeds.js';
export {
  planSweep,
  runSweep,
  type SweepOptions,
  type SweepResult,
} from './experiment/sweep/sweep.js';
export type { SweepFailure } from './experiment/sweep/store.js';
export type { Checkpoints } from './experiment/table4/checkpoint.js';
export type { Table4Options } from './experiment/table4/options.js';
export {
  type Cell,
  table4,
  type Table4Result,
  type Table4Row,
} from './experiment/table4/table4.js';
export type { Network } from './policy/network.js';
export * as parameters from './policy/parameters.js';
export {
  definePolicy,
  type Details,
  type Parameter,
  type Policy,
  type Router,
  type Site,
} from './policy/policy.js';
export { registerPolicy } from './policy/registry.js';
export { FROM_ORIGIN, missedAt, servedBy } from './policy/verdict.js';
export { type Chart, htmlReport, type Report, type ReportOptions } from './report/html/report.js';
export { squidConfigs } from './report/squid-config.js';
export { compare, type CompareOptions, type Comparison } from './store/compare.js';
export type { Rows, Value } from './store/query.js';
export { openStore, type Store } from './store/store.js';
export { DataError, UsageError, UserError } from './support/errors.js';
export type { Progress, Watcher } from './support/progress.js';
export { describeTrace, type Description } from './trace/describe.js';
export { type ExportFormat, exportTrace } from './trace/export.js';
export { readTrace } from './trace/read-trace.js';
export type { ReadOptions } from './trace/rules.js';
export { saveTrace } from './trace/trace-file.js';
export type { Trace, TraceCounts } from './trace/trace.js';
export { generateLog, type GenerateOptions, generateTrace } from './workload/generate.js';
