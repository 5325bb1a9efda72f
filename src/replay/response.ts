// Response times, from classes of requests and what their hops cost.
import type { Price } from '../policy/price.js';
import { indices, sum } from '../support/collections.js';
import { firstIndex } from '../support/columns.js';
import { type Distribution, nearestRank } from '../support/distribution.js';
import { ORIGIN, PEER } from './outcomes.js';
import type { RequestClass } from './tally.js';

/** What a request's price depends on. */
export type RequestKind = Omit<RequestClass, 'bytes' | 'times'>;

export interface Pricing {
  /** The price of a request's `hop`-th hop, counted from 0. */
  priceOf: (kind: RequestKind, hop: number) => Price;
  chargeDetours: boolean;
}

/** Each is null for a cache that got no requests. */
export interface ResponseTimes {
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

function pricesOf(kind: RequestKind, { chargeDetours, priceOf }: Pricing): Price[] {
  const hops = chargeDetours ? indices(kind.wastedHops) : [];
  return (kind.outcome === PEER ? [...hops, kind.wastedHops] : hops).map((hop) =>
    priceOf(kind, hop),
  );
}

/** What such a request takes in all. */
export function priceOfKind(kind: RequestKind, pricing: Pricing): Price {
  const prices = pricesOf(kind, pricing);
  const share = Number(kind.outcome === ORIGIN) + sum(prices.map((price) => price.share));
  return { share, ms: sum(prices.map(({ ms }) => ms)) };
}

/**
 * Whole milliseconds are added up for each share before it multiplies them. That gives the very
 * number that `normalisedLatency` gives a search.
 */
function waitedMs(classes: readonly RequestClass[], pricing: Pricing): number {
  const msByShare = new Map<number, number>();
  let [originMs, fixedMs] = [0, 0];
  for (const kind of classes) {
    if (kind.outcome === ORIGIN) originMs += kind.times.sum;
    for (const { share, ms } of pricesOf(kind, pricing)) {
      msByShare.set(share, (msByShare.get(share) ?? 0) + kind.times.sum);
      fixedMs += ms * kind.times.count;
    }
  }
  return originMs + sum([...msByShare].map(([share, ms]) => share * ms)) + fixedMs;
}

export function latencyOf(classes: readonly RequestClass[], pricing: Pricing): number {
  return waitedMs(classes, pricing) / sum(classes.map(({ times }) => times.sum));
}

export function responseOf(classes: readonly RequestClass[], pricing: Pricing): ResponseTimes {
  const requests = sum(classes.map(({ times }) => times.count));
  if (requests === 0)
    return { latency: null, responseMs: { mean: null, p50: null, p95: null, p99: null } };
  const parts = classes.map((kind): Priced => ({
    times: kind.times,
    ...priceOfKind(kind, pricing),
  }));
  const [p50, p95, p99] = [0.5, 0.95, 0.99].map((share) =>
    quantile(parts, nearestRank(share, requests)),
  );
  return {
    latency: latencyOf(classes, pricing),
    responseMs: { mean: waitedMs(classes, pricing) / requests, p50, p95, p99 },
  };
}
