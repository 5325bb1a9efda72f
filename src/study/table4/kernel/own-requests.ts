// A cache's own requests are its recency order, so an LRU list needs no links: it is the requests
// from a cursor on that have not been repeated since, and the cursor only moves forward.
import type { Layout } from '../../../replay/layout.js';
import { occurrences, sharedColumn } from '../../../support/columns.js';
import type { Trace } from '../../../trace/trace.js';

export const NEVER = 2 ** 31 - 1;

/** A cache's requests for objects that fit in it, by position. */
export interface OwnRequests {
  /** The request's number in the trace, which serves as the time. */
  time: Int32Array;
  sizeBytes: Float64Array;
  /** Positions of the cache's previous and next request for the same object: -1 and NEVER for none. */
  previous: Int32Array;
  next: Int32Array;
}

export function ownRequests(trace: Trace, { cacheOf, capacityBytes }: Layout): OwnRequests[] {
  const { object, sizeBytes } = trace;
  const times = Array.from(occurrences(cacheOf, capacityBytes.length), (most) =>
    sharedColumn(Int32Array, most),
  );
  const lengths = new Int32Array(times.length);
  cacheOf.forEach((cache, time) => {
    if (sizeBytes[object[time]] <= capacityBytes[cache]) times[cache][lengths[cache]++] = time;
  });

  const latest = new Int32Array(sizeBytes.length).fill(-1);
  return times.map((all, cache) => {
    const length = lengths[cache];
    const own = {
      time: all.subarray(0, length),
      sizeBytes: sharedColumn(Float64Array, length),
      previous: sharedColumn(Int32Array, length),
      next: sharedColumn(Int32Array, length).fill(NEVER),
    };
    own.time.forEach((time, position) => {
      const id = object[time];
      own.sizeBytes[position] = sizeBytes[id];
      own.previous[position] = latest[id];
      if (latest[id] >= 0) own.next[latest[id]] = position;
      latest[id] = position;
    });
    for (const time of own.time) latest[object[time]] = -1;
    return own;
  });
}

/**
 * Runs an LRU list of `limitBytes`, in which each request weighs `bytes[position]`. Writes the time
 * at which each position is pushed out, or NEVER if it is requested again first or stays to the end.
 */
export function leaveTimes(
  { time, previous, next }: OwnRequests,
  bytes: Float64Array,
  limitBytes: number,
  leaves: Int32Array,
): void {
  leaves.fill(NEVER, 0, time.length);
  let cursor = 0;
  let used = 0;
  for (let position = 0; position < time.length; position++) {
    // Arithmetic stands in for two tests that the processor could not predict.
    used += bytes[position] * ((previous[position] - cursor) >>> 31);
    for (; used > limitBytes; cursor++) {
      const present = (position - next[cursor]) >>> 31;
      used -= bytes[cursor] * present;
      leaves[cursor] = time[position] | ((present - 1) & NEVER);
    }
  }
}
