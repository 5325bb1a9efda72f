// Response times, from classes of requests and what their hops cost.
import type { Price } from '../policy/price.js';
import { firstIndex, indices, sum } from '../support/columns.js';
import { type Distribution, nearestRank } from '../support/distribution.js';
import { ORIGIN, PEER } from './outcomes.js';
import type { RequestClass } from './tally.js';

export interface Pricing {
  /** The price of a request's `hop`-th hop, counted from 0. */
  priceOf: (kind: RequestClass, hop: number) => Price;
  chargeDetours: boolean;
}

/** Each is null for a cache that got no requests. */
export interface Response {
  /** Response time as a share of what it would be with no cache. */
  latency: number | null;
  responseMs: Record<'mean' | 'p50' | 'p95' | 'p99', number | null>;
}

export function normalisedLatency(
  originMs: number,
  peerMs: number,
  totalMs: number,
  delay: number,
): number {
  return (originMs + delay * peerMs) / totalMs;
}

/** Requests that take `share` × their origin time + `ms`. */
interface Priced extends Price {
  times: Distribution;
}

/** Bisects on the response times that occur, so the answer is one of them exactly. */
function quantile(parts: readonly Priced[], rank: number): number {
  let [low, high] = [0, 0];
  for (const { times, share, ms } of parts)
    high = Math.max(high, share * times.atRank(times.count) + ms);
  while (low < high) {
    const halfway = (low + high) / 2;
    const middle = halfway < high ? halfway : low;
    let [count, below, above] = [0, low, high];
    for (const { times, share, ms } of parts) {
      const { values } = times;
      const at = firstIndex(values, (time) => share * time + ms > middle);
      count += times.countOfFirst(at);
      if (at > 0) below = Math.max(below, share * values[at - 1] + ms);
      if (at < values.length) above = Math.min(above, share * values[at] + ms);
    }
    if (count >= rank) high = below;
    else low = above;
  }
  return low;
}

export function responseOf(classes: readonly RequestClass[], pricing: Pricing): Response {
  const requests = sum(classes.map(({ times }) => times.count));
  if (requests === 0)
    return { latency: null, responseMs: { mean: null, p50: null, p95: null, p99: null } };

  // Whole milliseconds are added up for each share before it multiplies them. That gives the very
  // number that `normalisedLatency` gives a search.
  const msByShare = new Map<number, number>();
  let [originMs, fixedMs] = [0, 0];
  const parts = classes.map((kind): Priced => {
    const { outcome, wastedHops, times } = kind;
    const hops = pricing.chargeDetours ? indices(wastedHops) : [];
    const prices = (outcome === PEER ? [...hops, wastedHops] : hops).map((hop) =>
      pricing.priceOf(kind, hop),
    );
    for (const { share } of prices) msByShare.set(share, (msByShare.get(share) ?? 0) + times.sum);
    const ms = sum(prices.map((price) => price.ms));
    fixedMs += ms * times.count;
    if (outcome === ORIGIN) originMs += times.sum;
    return { times, ms, share: Number(outcome === ORIGIN) + sum(prices.map(({ share }) => share)) };
  });
  const waitedMs = originMs + sum([...msByShare].map(([share, ms]) => share * ms)) + fixedMs;
  const [p50, p95, p99] = [0.5, 0.95, 0.99].map((share) =>
    quantile(parts, nearestRank(share, requests)),
  );
  return {
    latency: waitedMs / sum(classes.map(({ times }) => times.sum)),
    responseMs: { mean: waitedMs / requests, p50, p95, p99 },
  };
}
