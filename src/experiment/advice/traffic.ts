// How much of the users' traffic a cache can touch at all.
import { usersTraffic } from '../../trace/coverage.js';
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
