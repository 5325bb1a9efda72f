// Checks on what a program passes, for the callers that no compiler has checked.
import type { Store } from '../store/store.js';
import type { Experiment } from '../store/types.js';
import { UsageError } from '../support/errors.js';
import { traceIdentity } from '../trace/identity.js';
import type { Trace, TraceCounts } from '../trace/trace.js';

function wrongKind(name: string, wanted: string): UsageError {
  return new UsageError(`${name} must be ${wanted}.`);
}

const isScalar = (value: unknown): boolean => ['string', 'number'].includes(typeof value);

/** Numbers and arrays become text, as on the command line. Undefined is an option left out. */
export function checkValue(name: string, value: unknown, isFlag = false): unknown {
  const provided = (holds: boolean, wanted: string): unknown => {
    if (holds || value === undefined) return value;
    throw wrongKind(name, wanted);
  };
  if (isFlag) return provided(typeof value === 'boolean', 'true or false');
  if (/^on[A-Z]/.test(name)) return provided(typeof value === 'function', 'a function');
  if (name === 'signal') return provided(value instanceof AbortSignal, 'an AbortSignal');
  if (name === 'fit') return provided(isTrace(value), 'a trace');
  if (name === 'checkpoints') return provided('discard' in Object(value), "a store's checkpoints");
  const items: unknown[] = Array.isArray(value) ? value : [value];
  return provided(items.every(isScalar), 'text, a number, or an array of them') === undefined
    ? undefined
    : items.join();
}

export function checkPath(path: unknown): void {
  if (typeof path !== 'string') throw wrongKind('A path', 'text');
}

const isTrace = (value: unknown): boolean =>
  (value as Partial<Trace> | undefined)?.object instanceof Int32Array;

/** The trace that a result came from, by the counts that the two share. */
const origins = new WeakMap<TraceCounts, Trace>();

export function checkTrace(trace: Trace): void {
  if (!isTrace(trace)) throw new UsageError('This needs a trace, as from await readTrace(path).');
  origins.set(trace.counts, trace);
}

export function checkStore(store: Store): void {
  if (!('query' in Object(store)))
    throw new UsageError('This needs a store, as from openStore(path).');
}

/** Stored under another trace, a result would pass for that trace's in every later sweep. */
export function checkResult(trace: Trace, result: Experiment): void {
  const { runs, points } = Object(result) as Record<string, unknown>;
  if (!Array.isArray(runs ?? points)) {
    throw new UsageError(
      'save needs the awaited result of replay, table4, advise or hitRatioCurve.',
    );
  }
  const origin = { ...(origins.get(result.trace) ?? trace), counts: result.trace };
  if (traceIdentity(origin) === traceIdentity(trace)) return;
  throw new UsageError('The result is from another trace than the one that it is saved with.');
}
