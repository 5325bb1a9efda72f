// What a replay would look up by object, as columns by request. On a long trace each such look-up
// waits for memory, while these are read in order. Each thread makes them once for a trace.
import { release, requireMemory, scratchColumn } from '../support/columns.js';
import type { Trace } from './trace.js';

export type RequestSizes = Uint32Array | Float64Array;

const knownPrevious = new WeakMap<Trace, Int32Array>();
const knownSizes = new WeakMap<Trace, RequestSizes>();

/** For each request, the one before it for the same object, or −1. */
export function previousRequests(trace: Trace): Int32Array {
  const known = knownPrevious.get(trace);
  if (known !== undefined) return known;
  const { object, counts } = trace;
  requireMemory(object.byteLength);
  const previous = new Int32Array(object.length);
  const latest = scratchColumn(counts.objects);
  for (let i = 0; i < object.length; i++) {
    previous[i] = latest[object[i]] - 1;
    latest[object[i]] = i + 1;
  }
  release(latest);
  knownPrevious.set(trace, previous);
  return previous;
}

function hasHuge(sizeBytes: Float64Array): boolean {
  for (let id = 0; id < sizeBytes.length; id++) if (sizeBytes[id] >= 2 ** 32) return true;
  return false;
}

export function requestSizes(trace: Trace): RequestSizes {
  const known = knownSizes.get(trace);
  if (known !== undefined) return known;
  const { object, sizeBytes } = trace;
  const type = hasHuge(sizeBytes) ? Float64Array : Uint32Array;
  requireMemory(object.length * type.BYTES_PER_ELEMENT);
  const sizes = new type(object.length);
  for (let i = 0; i < object.length; i++) sizes[i] = sizeBytes[object[i]];
  knownSizes.set(trace, sizes);
  return sizes;
}

export const requestSizesIfMade = (trace: Trace): RequestSizes | undefined => knownSizes.get(trace);
