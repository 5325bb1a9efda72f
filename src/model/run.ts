// An analytical model at every combination of its parameters, fitted and checked where asked.
import { setImmediate } from 'node:timers/promises';
import { byPopularity } from '../replay/by-object.js';
import { distinct } from '../support/collections.js';
import { DataError, oneOf, unknownName, UsageError } from '../support/errors.js';
import { LIMITS, requireHeap, requireWithin } from '../support/limits.js';
import { expandEach, expandRange, type ListOption, product, splitList } from '../support/lists.js';
import type { Watcher } from '../support/progress.js';
import { LARGEST_SEED } from '../support/random.js';
import { plural } from '../support/text.js';
import { parseWhole } from '../support/units.js';
import { assign, parseAssignMode } from '../trace/assign.js';
import type { Trace } from '../trace/trace.js';
import type { Check } from './check.js';
import type { ModelDefinition } from './definition.js';
import { type Fit, fitPopularity, localityFitter, spanOf, streamsOf } from './fit/fit.js';
import { MODEL_NAMES, type ModelName, type ModelResults, MODELS } from './registry.js';
import { ModelSettings } from './settings.js';

/** A model's parameters, named as its flags are. */
export type ModelParameters = Partial<Record<string, ListOption>>;

export interface ModelOptions extends Watcher {
  /** Estimates the parameters that are not given. */
  fit?: Trace;
  /** How the fitted trace's clients get their caches. */
  assign?: string;
  /** Replays the fitted trace, or else a synthetic workload of `requests`. */
  check?: boolean;
  requests?: string | number;
  seed?: string | number;
}

export type ModelResult<Name extends ModelName = ModelName> = ModelResults[Name] & {
  model: Name;
  fit?: Fit;
  check?: Check;
};

const FEWER_VALUES = 'Give fewer values.';
/** Measured: a result takes up to this much of the heap for each character of its JSON. */
const BYTES_A_CHARACTER = 4;

type Values = Record<string, string>;
type Definition = ModelDefinition<unknown>;

/** A range may stand for one cache alone, as in 500/100..400..100. */
function valuesOf(option: string, list: ListOption, isList = false): string[] {
  const values = expandEach(option, splitList(option, list), (item) =>
    product<Values>(
      Object.fromEntries(item.split('/').map((part, i) => [i, expandRange(option, part)])),
    ).map((parts) => Object.values(parts).join('/')),
  );
  return isList ? [values.join(',')] : distinct(values);
}

/** The given parameters of each run. It finds the mistakes that depend on no value. */
export function planModel(
  name: ModelName,
  parameters: ModelParameters,
  options: Partial<Record<keyof ModelOptions, unknown>>,
): Values[] {
  const declared = MODELS[oneOf('model', name, MODEL_NAMES)].parameters;
  const lists: Record<string, string[]> = {};
  for (const [key, list] of Object.entries(parameters)) {
    if (!Object.hasOwn(declared, key)) throw unknownName('parameter', key, Object.keys(declared));
    if (list !== undefined) lists[key] = valuesOf(`--${key}`, list, declared[key].isList);
  }
  const { fit, check, requests } = options;
  if ('geometric' in lists && ('zipf' in lists || fit)) {
    throw new UsageError(`--geometric cannot go with ${fit ? '--fit' : '--zipf'}.`);
  }
  if (options.assign !== undefined && !fit) throw new UsageError('--assign needs --fit.');
  if (requests !== undefined && (!check || fit)) {
    throw new UsageError(
      '--requests is the length of a synthetic log: it needs --check and no --fit.',
    );
  }
  const runs = product<Values>(lists);
  if (check) {
    const describe = (count: string): string => `--check would replay ${count} combinations`;
    requireWithin('checks', runs.length, describe, FEWER_VALUES);
  }
  return runs;
}

interface Fitted {
  fit: Fit;
  values: Values;
}

function remembered<T>(known: Map<string, T>, key: unknown, make: () => T): T {
  const text = JSON.stringify(key);
  const value = known.get(text) ?? make();
  known.set(text, value);
  return value;
}

/** A parameter's given value, or else its estimate, or else its default. */
function valuesFor({ parameters }: Definition, given: Values, fitted?: Values): Partial<Values> {
  return Object.fromEntries(
    Object.entries(parameters).map(([key, { default: usual }]) => [
      key,
      given[key] ?? fitted?.[key] ?? usual,
    ]),
  );
}

/** Runs share a fit unless they differ in something that it depends on. */
async function fitter(
  model: Definition,
  trace: Trace,
  assignment: string,
  seed: number,
): Promise<(given: Values) => Fitted> {
  const { demand } = model;
  const { counts, input } = trace;
  if (input.rules.sample < 1) throw new DataError('--fit needs a whole log, not a --sample of it.');
  if (demand.of === 'clients' && counts.clients === 0) {
    throw new DataError('--fit needs clients for this model, and the log has none.');
  }
  const mode = await parseAssignMode(assignment);
  const usual =
    typeof mode === 'object'
      ? mode.caches
      : mode === 'by-file'
        ? input.files.length
        : Math.min(4, counts.clients || 4);

  const fitterFor = (count: number): ((given: Values) => Fitted) => {
    const streamOf = demand.of === 'clients' ? trace.client : assign(trace, mode, count, seed);
    const streams = streamsOf(trace, streamOf, count);
    const seconds = spanOf(trace) || 1;
    const rates = streams.requests.map(({ length }) => length / seconds);
    const withValues = (fit: Fit): Fitted => {
      const estimates = {
        ...{ objects: [fit.objects], zipf: fit.zipf },
        ...{ caches: [count], clients: [count], rate: !rates.includes(0) && rates },
      };
      const digits = (value: number): number =>
        value % 1 === 0 ? value : Number(value.toPrecision(6));
      const values = Object.entries(estimates).flatMap(([key, list]) =>
        list ? [[key, list.map(digits).join('/')] as const] : [],
      );
      // What counts in alpha is its distance from 1, which six digits could lose.
      if (fit.alpha !== undefined) values.push(['alpha', String(fit.alpha)]);
      return { fit, values: Object.fromEntries(values) };
    };
    if (demand.law === 'zipf') {
      const fitted = withValues(fitPopularity(streams));
      return () => fitted;
    }
    const [fitAt, fits] = [localityFitter(streams), new Map<string, Fitted>()];
    return (given) => {
      const settings = new ModelSettings(valuesFor(model, given));
      const sizes = demand.sizes(settings);
      const objects = 'objects' in given ? settings.objects() : undefined;
      return remembered(fits, [sizes, objects], () => withValues(fitAt(sizes, objects)));
    };
  };

  const fitters = new Map<string, (given: Values) => Fitted>();
  return (given) => {
    const caches = new ModelSettings(given).caches(LIMITS.caches, usual);
    const count = { log: 1, pair: 2, caches, clients: counts.clients }[demand.of];
    return remembered(fitters, count, () => fitterFor(count))(given);
  };
}

/** JSON would print such a number as null, which here means that a formula does not apply. */
function requireFinite(value: unknown, path: string): void {
  if (typeof value === 'number' && !Number.isFinite(value)) {
    throw new DataError(`${path} cannot be computed: these parameters are too extreme.`);
  }
  if (typeof value !== 'object' || value === null) return;
  for (const [key, part] of Object.entries(value)) requireFinite(part, `${path}.${key}`);
}

/** One result for each combination of the parameters' values; the last varies fastest. */
export async function runModel<Name extends ModelName>(
  name: Name,
  parameters: ModelParameters = {},
  options: ModelOptions = {},
): Promise<ModelResult<Name>[]> {
  const runs = planModel(name, parameters, options);
  const model = MODELS[name];
  const { fit: trace, assign: assignment = 'round-robin', signal, onProgress } = options;
  const seed = parseWhole('--seed', String(options.seed ?? 1), 0, LARGEST_SEED);
  const requests =
    options.requests === undefined
      ? undefined
      : parseWhole('--requests', String(options.requests), 100, LIMITS.traceRequests);
  const fitTo = trace && (await fitter(model, trace, assignment, seed));
  let lengths: number[] | undefined;
  const loggedLengths =
    trace && (() => (lengths ??= byPopularity(trace).map((object) => trace.sizeBytes[object])));

  const results: ModelResult<Name>[] = [];
  for (const given of runs) {
    signal?.throwIfAborted();
    const fitted = fitTo?.(given);
    const values = valuesFor(model, given, fitted?.values);
    const solved = model.solve(new ModelSettings(values, loggedLengths));
    const result: ModelResult<Name> = { model: name, ...solved.result };
    if (fitted) result.fit = fitted.fit;
    if (options.check) {
      const keepsSizes = lengths !== undefined && solved.check.lengths === lengths;
      result.check = await (
        await import('./check.js')
      ).checkModel(solved.check, {
        ...{ requests, seed, signal },
        fitted: trace && { trace, assign: assignment, keepsSizes },
      });
    }
    requireFinite(result, name);
    if (results.length === 0) {
      // Each model has results of its own shape, so the first stands for the others.
      const bytes = runs.length * JSON.stringify(result).length * BYTES_A_CHARACTER;
      requireHeap(bytes, plural(runs.length, 'result'), FEWER_VALUES);
    }
    results.push(result);
    onProgress?.({ stage: 'solving', done: results.length, total: runs.length });
    // Lets an abort and the progress bar have their turn.
    await setImmediate();
  }
  return results;
}
