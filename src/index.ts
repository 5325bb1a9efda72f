// The library. Whatever a release has exported stays, so nothing is added here lightly.
export {
  advise,
  compare,
  describeTrace,
  generateLog,
  generateTrace,
  hitRatioCurve,
  htmlReport,
  lineChartSvg,
  openStore,
  readTrace,
  replay,
  runModel,
  runWorker,
  saveTrace,
  sweep,
  table4,
} from './library/functions.js';
export { DataError, UsageError, UserError } from './support/errors.js';
export type { ListOption } from './support/lists.js';
export type { Progress, Watcher } from './support/progress.js';

// Traces
export type { Description } from './trace/describe.js';
export type { ReadOptions } from './trace/rules.js';
export type { SaveTraceOptions } from './trace/save-trace.js';
export { clientName, objectUrl, type Trace, type TraceCounts } from './trace/trace.js';
export type { GenerateOptions } from './workload/generate.js';

// Experiments
export type { Advice } from './study/advice/result.js';
export type { AdviceOptions } from './study/advice/plan.js';
export type { CurveOptions, CurveResult } from './study/curve/curve.js';
export type { ModelName } from './model/registry.js';
export type { ModelOptions, ModelParameters, ModelResult } from './model/run.js';
export type { WorkerOptions, WorkerResult } from './parallel/queue/work.js';
export type { ReplayOptions } from './run/plan.js';
export type { ReplayResult } from './run/replay.js';
export type { CacheResult, RunResult } from './run/result.js';
export type { SweepOptions } from './study/sweep/step.js';
export type { SweepResult } from './study/sweep/sweep.js';
export type { Table4Options } from './study/table4/plan.js';
export { table4Means, type Table4MeanRow } from './study/table4/seeds.js';
export type { Table4Cell, Table4Result, Table4Row } from './study/table4/table4.js';
export type { ProxyConfig as SquidConfig } from './proxy/deployment.js';
export { squidConfigs } from './study/advice/config.js';

// Stored results
export type { Chart } from './report/html/charts/chart.js';
export type { LineChart } from './report/html/charts/line-chart.js';
export type { Report } from './report/html/page.js';
export type { ReportOptions } from './report/html/report.js';
export type { CompareOptions } from './store/compare.js';
export type { Comparison } from './store/comparison.js';
export type { OpenOptions, Store } from './store/store.js';
export type { Rows, SaveOptions, Value } from './store/types.js';

// A policy of one's own
export { type CacheGroup, NO_COPY } from './cache/cache-group.js';
export * as parameters from './library/parameters.js';
export { missedAt, servedBy } from './library/verdicts.js';
export type { Network } from './policy/network.js';
export {
  definePolicy,
  type Parameter,
  type Policy,
  type Router,
  type Site,
} from './policy/policy.js';
export { registerPolicy } from './policy/registry.js';
export { FROM_ORIGIN } from './policy/verdict.js';

// An eviction or admission rule of one's own
export type { AdmissionRule } from './cache/admission/rule.js';
export type { RuleSite } from './cache/eviction/rule.js';
export {
  defineAdmission,
  defineEviction,
  type EvictionHandlers,
  type OwnEvictionRule as EvictionRule,
  registerAdmission,
  registerEviction,
} from './cache/own-rules.js';
