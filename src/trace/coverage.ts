import { sum } from '../support/collections.js';
import { NOT_REQUESTS, type SkipReason } from './filter.js';
import type { Trace } from './trace.js';

/** What users asked for in the log, kept or not. */
export function usersTraffic({ counts, input }: Trace): { requests: number; bytes: number } {
  const skippedOf = (amounts: Partial<Record<SkipReason, number>>): number =>
    sum(Object.entries(amounts).map(([reason, amount]) => (reason in NOT_REQUESTS ? 0 : amount)));
  return {
    requests: counts.requests + skippedOf(counts.skipped),
    bytes: input.keptBytes + skippedOf(input.skippedBytes),
  };
}

/** The share of the users' requests, and of their logged bytes, that a trace holds. */
export function coverage(trace: Trace): { requests: number; bytes: number | null } {
  const all = usersTraffic(trace);
  return {
    requests: trace.counts.requests / all.requests,
    bytes: all.bytes > 0 ? trace.input.keptBytes / all.bytes : null,
  };
}

const requested = new WeakMap<Trace, number>();

/** The bytes of all requests, each at its object's size. A 304 or a range was logged with fewer. */
export function requestedBytes(trace: Trace): number {
  const known = requested.get(trace);
  if (known !== undefined) return known;
  const { object, sizeBytes } = trace;
  let bytes = 0;
  for (let i = 0; i < object.length; i++) bytes += sizeBytes[object[i]];
  requested.set(trace, bytes);
  return bytes;
}
