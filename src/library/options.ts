// The options that each function takes. TypeScript refuses a misspelt one, and in JavaScript it
// would silently leave a default in place.
import type { AdviceOptions } from '../study/advice/plan.js';
import type { CurveOptions } from '../study/curve/curve.js';
import type { ModelOptions } from '../model/run.js';
import type { WorkerOptions } from '../parallel/queue/work.js';
import type { ReplayOptions } from '../run/plan.js';
import type { SweepOptions } from '../study/sweep/step.js';
import type { Table4Options } from '../study/table4/plan.js';
import type { ReportOptions } from '../report/html/report.js';
import type { CompareOptions } from '../store/compare.js';
import type { OpenOptions } from '../store/store.js';
import type { SaveOptions } from '../store/types.js';
import { oneOf, UsageError } from '../support/errors.js';
import type { Watcher } from '../support/progress.js';
import type { ReadOptions } from '../trace/rules.js';
import type { SaveTraceOptions } from '../trace/save-trace.js';
import type { GenerateOptions } from '../workload/generate.js';
import { checkValue } from './arguments.js';

/** The compiler insists that the list has every key of `T`, and no other. */
function only<T extends object>() {
  return <const K extends keyof T & string>(
      ...keys: K[] & ([keyof T] extends [K] ? unknown : { missing: Exclude<keyof T, K> })
    ) =>
    (options: T): T => {
      if (typeof options !== 'object' || options === null || Array.isArray(options)) {
        throw new UsageError(`The options must be an object, with any of ${keys.join(', ')}.`);
      }
      const entries = Object.entries(options).map(([key, value]) => [
        oneOf<string>('option', key, keys),
        checkValue(key, value),
      ]);
      return Object.fromEntries(entries) as T;
    };
}

const WATCHER = ['signal', 'onProgress', 'onNotice'] as const;
const PLACEMENT = ['threads', 'redis', ...WATCHER] as const;
const GROUP = ['caches', 'size', 'assign', 'warmup', 'seed', 'evict', 'storage', 'delay'] as const;
const GENERATE = [
  ...(['requests', 'seed', 'objects', 'caches', 'sizes'] as const),
  ...(['rate', 'skew', 'offset', 'alpha', 'beta'] as const),
] as const;

/** Each returns the options as the command line would give them. */
export const check = {
  readTrace: only<ReadOptions>()(
    ...(['requests', 'peer', 'user', 'from', 'until', 'keepQueries', 'sample'] as const),
    ...(['sizeRule', 'originTime', 'format', 'logformat', 'columns'] as const),
    ...(['dateOrder', 'decimal', 'maxMalformed', 'strict', ...WATCHER] as const),
  ),
  saveTrace: only<SaveTraceOptions>()('as', ...WATCHER),
  generateLog: only<GenerateOptions>()(...GENERATE),
  generateTrace: only<GenerateOptions & Watcher>()(...GENERATE, ...WATCHER),
  replay: only<ReplayOptions>()(
    ...([...GROUP, 'seeds', 'policy', 'maxObject', 'ttl', 'peerRtt', 'chargeDetours'] as const),
    ...(['fail', 'leave', 'join', 'distance', 'interval', 'outcomes', ...PLACEMENT] as const),
  ),
  table4: only<Table4Options>()(...GROUP, 'step', 'search', 'starts', 'checkpoints', ...PLACEMENT),
  advise: only<AdviceOptions>()(
    ...([...GROUP, 'seeds', 'maxObject', 'peerRtt', 'chargeDetours', 'threads'] as const),
    ...WATCHER,
  ),
  hitRatioCurve: only<CurveOptions>()('size', 'maxObject', ...WATCHER),
  sweep: only<SweepOptions>()(...PLACEMENT),
  runModel: only<ModelOptions>()('fit', 'assign', 'check', 'requests', 'seed', ...WATCHER),
  runWorker: only<WorkerOptions>()('lockTime', 'idleTime', ...PLACEMENT),
  openStore: only<OpenOptions>()('readOnly'),
  save: only<SaveOptions>()('label'),
  compare: only<CompareOptions>()('baseline', 'experiment', 'label'),
  htmlReport: only<ReportOptions>()('experiment'),
};
