// How much of the users' traffic a cache can touch at all.
import { sum } from '../../support/collections.js';
import { requestedBytes, usersTraffic } from '../../trace/coverage.js';
import type { SkipReason } from '../../trace/filter.js';
import type { Trace } from '../../trace/trace.js';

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

const NEARLY_ALL = 0.9;
const MOST = 0.75;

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

/** One tunnel carries many requests, so its line understates it and its bytes count too. */
export function isNearlyAllTunnels({ tunnels: { requests, bytes } }: TrafficMix): boolean {
  return requests >= NEARLY_ALL || (requests >= MOST && (bytes ?? 0) >= NEARLY_ALL);
}

/**
 * The share of the log's bytes that a byte hit ratio of 1 stands for; null if it shows none. A replay
 * counts a hit at its object's size, which a 304 or a range does not move. So hits are scaled to the
 * bytes that the log shows beyond one transfer of each object.
 */
export function byteHitWorth(trace: Trace, { replayed }: TrafficMix): number | null {
  if (!trace.input.fields.includes('size') || replayed.bytes === null) return null;
  const once = sum(trace.sizeBytes);
  const [logged, counted] = [trace.input.keptBytes, requestedBytes(trace)].map(
    (bytes) => 1 - once / bytes,
  );
  return counted > 0 ? (replayed.bytes * logged) / counted : replayed.bytes;
}
