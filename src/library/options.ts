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
import type { OptionSpec } from '../support/options.js';
import type { Watcher } from '../support/progress.js';
import type { ReadOptions } from '../trace/rules.js';
import type { SaveTraceOptions } from '../trace/save-trace.js';
import type { GenerateOptions } from '../workload/generate.js';
import { PLACEMENT_OPTIONS } from '../parallel/options.js';
import { settingsOf } from '../run/settings/parse.js';
import { READ_OPTIONS } from '../trace/options.js';
import { GENERATE_OPTIONS } from '../workload/options.js';
import { checkValue } from './arguments.js';

/** An option without a value is a flag. */
type Table<Name extends PropertyKey> = Record<Name, Partial<OptionSpec>>;

/** The compiler insists that the table has every key of `T`. */
function only<T extends object>(table: Table<keyof T>): (options: T) => T {
  const specs: Table<string> = table;
  const names = Object.keys(table);
  return (options) => {
    if (typeof options !== 'object' || options === null || Array.isArray(options)) {
      throw new UsageError(`The options must be an object, with any of ${names.join(', ')}.`);
    }
    const entries = Object.entries(options).map(([name, value]) => [
      oneOf('option', name, names),
      checkValue(name, value, specs[name].value === undefined),
    ]);
    return Object.fromEntries(entries) as T;
  };
}

function values<const Name extends string>(...names: Name[]): Table<Name> {
  return Object.fromEntries(
    names.map((name): [string, Partial<OptionSpec>] => [name, { value: name }]),
  ) as Table<Name>;
}

const WATCHER = values('signal', 'onProgress', 'onNotice');
const PLACEMENT = { ...PLACEMENT_OPTIONS, ...WATCHER };
// The function makes one table.
const TABLE4 = settingsOf('table4');
Reflect.deleteProperty(TABLE4, 'seeds');

/** Each returns the options as the command line would give them. */
export const check = {
  readTrace: only<ReadOptions>({ ...READ_OPTIONS, ...WATCHER }),
  saveTrace: only<SaveTraceOptions>({ ...values('as'), ...WATCHER }),
  generateLog: only<GenerateOptions>(GENERATE_OPTIONS),
  generateTrace: only<GenerateOptions & Watcher>({ ...GENERATE_OPTIONS, ...WATCHER }),
  replay: only<ReplayOptions>({ ...settingsOf('replay'), ...values('outcomes'), ...PLACEMENT }),
  table4: only<Table4Options>({ ...TABLE4, ...values('checkpoints'), ...PLACEMENT }),
  advise: only<AdviceOptions>({ ...settingsOf('advise'), ...values('threads'), ...WATCHER }),
  hitRatioCurve: only<CurveOptions>({ ...settingsOf('curve'), ...WATCHER }),
  sweep: only<SweepOptions>(PLACEMENT),
  runModel: only<ModelOptions>({
    ...values('fit', 'assign', 'requests', 'seed'),
    check: {},
    ...WATCHER,
  }),
  runWorker: only<WorkerOptions>({ ...values('lockTime', 'idleTime'), ...PLACEMENT }),
  openStore: only<OpenOptions>({ readOnly: {} }),
  save: only<SaveOptions>(values('label')),
  compare: only<CompareOptions>(values('by', 'baseline', 'experiment', 'label')),
  htmlReport: only<ReportOptions>(values('experiment')),
};
