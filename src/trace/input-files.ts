// The files that a trace was read from, which nothing made from it may replace.
import { resolve } from 'node:path';
import { type LogPath, STANDARD_INPUT } from '../log/paths.js';
import type { Input } from '../support/outputs.js';
import type { Trace, TraceInput } from './trace.js';

/** A trace file must not hold these, so they are kept beside the trace. */
const readFrom = new WeakMap<TraceInput, Input[]>();

/** Absolute, since a program may change its folder before it writes. */
export function asInput({ path }: Pick<LogPath, 'path'>): Input {
  return path === STANDARD_INPUT ? 0 : resolve(path);
}

export function noteOrigins(trace: Trace, paths: readonly LogPath[]): Trace {
  readFrom.set(trace.input, paths.map(asInput));
  return trace;
}

export function originsOf({ input }: Trace): Input[] {
  return readFrom.get(input) ?? [];
}
