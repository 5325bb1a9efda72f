// What a replay would look up by object, as columns by request. On a long trace each such look-up
// waits for memory, while these are read in order. Each thread makes them once for a trace.
import { release, requireMemory, scratchColumn } from '../support/columns.js';
import type { Trace } from './trace.js';

export interface ByRequest {
  /** The request before it for the same object, or −1. */
  previous: Int32Array;
  sizeBytes: Uint32Array | Float64Array;
}

const known = new WeakMap<Trace, ByRequest>();

function previousRequests({ object, counts }: Trace): Int32Array {
  const previous = new Int32Array(object.length);
  const latest = scratchColumn(counts.objects);
  for (let i = 0; i < object.length; i++) {
    previous[i] = latest[object[i]] - 1;
    latest[object[i]] = i + 1;
  }
  release(latest);
  return previous;
}

function requestSizes({ object, sizeBytes }: Trace): ByRequest['sizeBytes'] {
  let isWide = false;
  for (let id = 0; id < sizeBytes.length; id++) isWide ||= sizeBytes[id] >= 2 ** 32;
  const sizes = new (isWide ? Float64Array : Uint32Array)(object.length);
  for (let i = 0; i < object.length; i++) sizes[i] = sizeBytes[object[i]];
  return sizes;
}

export function byRequest(trace: Trace): ByRequest {
  let columns = known.get(trace);
  if (columns !== undefined) return columns;
  requireMemory(8 * trace.counts.requests);
  columns = { previous: previousRequests(trace), sizeBytes: requestSizes(trace) };
  known.set(trace, columns);
  return columns;
}

/** The sizes, if they have been made. */
export const knownSizes = (trace: Trace): ByRequest['sizeBytes'] | undefined =>
  known.get(trace)?.sizeBytes;
