// How much of the users' traffic a cache can touch at all.
import { sum } from '../../support/collections.js';
import { requestedBytes, type TrafficMix } from '../../trace/coverage.js';
import type { Trace } from '../../trace/trace.js';

const NEARLY_ALL = 0.9;
const MOST = 0.75;

/** One tunnel carries many requests, so its line understates it and its bytes count too. */
export function isNearlyAllTunnels({ tunnels: { requests, bytes } }: TrafficMix): boolean {
  return requests >= NEARLY_ALL || (requests >= MOST && (bytes ?? 0) >= NEARLY_ALL);
}

/**
 * The share of the log's bytes that a byte hit ratio of 1 stands for; null if it shows none. An ideal
 * cache counts a hit at its object's size, which a 304 or a range does not move. So hits are scaled to the
 * bytes that the log shows beyond one transfer of each object.
 */
export function byteHitWorth(
  trace: Trace,
  { replayed }: TrafficMix,
  bytesAreLogged: boolean,
): number | null {
  if (!trace.input.fields.includes('size') || replayed.bytes === null) return null;
  if (bytesAreLogged) return replayed.bytes;
  const once = sum(trace.sizeBytes);
  const [logged, counted] = [trace.input.keptBytes, requestedBytes(trace)].map(
    (bytes) => 1 - once / bytes,
  );
  return counted > 0 ? (replayed.bytes * logged) / counted : replayed.bytes;
}
