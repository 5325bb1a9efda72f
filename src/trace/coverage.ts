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

/** Shares of the users' requests and of their logged bytes; null if the log shows no bytes. */
export interface TrafficShare {
  requests: number;
  bytes: number | null;
}

export interface TrafficMix {
  /** What the replays stand for, which includes what `--sample` left out. */
  replayed: TrafficShare;
  tunnels: TrafficShare;
}

export function trafficMix(trace: Trace): TrafficMix {
  const { counts, input } = trace;
  const skipped = (reason: SkipReason): { requests: number; bytes: number } => ({
    requests: counts.skipped[reason] ?? 0,
    bytes: input.skippedBytes[reason] ?? 0,
  });
  // A challenged request comes again with its password, so it would count twice.
  const whole = (unit: 'requests' | 'bytes'): number =>
    usersTraffic(trace)[unit] - skipped('time-window')[unit] - skipped('auth-challenge')[unit];
  const shareOf = (requests: number, bytes: number): TrafficShare => ({
    requests: requests / whole('requests'),
    bytes: whole('bytes') > 0 ? bytes / whole('bytes') : null,
  });
  const [unsampled, tunnels] = [skipped('not-sampled'), skipped('tunnel')];
  return {
    replayed: shareOf(counts.requests + unsampled.requests, input.keptBytes + unsampled.bytes),
    tunnels: shareOf(tunnels.requests, tunnels.bytes),
  };
}
