// A replay's figures at a given delay.
import { firstIndex, sum } from '../support/columns.js';
import { nearestRank } from '../support/distribution.js';
import type { Replayed } from './loop.js';
import { type ByOutcome, LOCAL, ORIGIN, PEER } from './outcomes.js';
import type { RequestClass } from './tally.js';

/** Ratios and times are null for a cache that got no requests. */
export interface Metrics {
  /** Response time as a share of what it would be with no cache. */
  latency: number | null;
  requests: ByOutcome;
  bytes: ByOutcome;
  /** What the origin would have taken for the requests of each outcome. */
  originTimeMs: ByOutcome;
  responseMs: Record<'mean' | 'p50' | 'p95' | 'p99', number | null>;
  /** Hops to another cache that did not have the object. */
  detours: number;
  evictions: number;
  /** At the end of the replay, as is the share of them that are surplus copies. */
  storedBytes: number;
  duplicateShare: number;
}

export interface GroupMetrics extends Metrics {
  latency: number;
  caches: Metrics[];
}

export interface Delay {
  /** D: a peer's response time as a share of the origin's. */
  delay: number;
  chargeDetours: boolean;
}

export function normalisedLatency(
  originMs: number,
  peerMs: number,
  totalMs: number,
  delay: number,
): number {
  return (originMs + delay * peerMs) / totalMs;
}

/** The nearest-rank quantile of response times, where a class's times are scaled by its factor. */
function quantile(classes: RequestClass[], factors: number[], share: number): number {
  const rank = nearestRank(share, sum(classes.map(({ times }) => times.count)));
  const countUpTo = (ms: number): number =>
    sum(
      classes.map(({ times }, k) =>
        times.countOfFirst(firstIndex(times.values, (time) => factors[k] * time > ms)),
      ),
    );
  const candidates = classes.map(({ times: { values } }, k) => {
    const at = firstIndex(values, (time) => countUpTo(factors[k] * time) >= rank);
    return at < values.length ? factors[k] * values[at] : Infinity;
  });
  return Math.min(...candidates);
}

type Amount = (kind: RequestClass) => number;
const REQUESTS: Amount = ({ times }) => times.count;
const BYTES: Amount = ({ bytes }) => bytes;
const ORIGIN_TIME: Amount = ({ times }) => times.sum;

function measure(
  classes: RequestClass[],
  { delay, chargeDetours }: Delay,
  state: (column: Float64Array) => number,
  replayed: Replayed,
): Metrics {
  const total = (amount: Amount, weight: Amount = () => 1): number =>
    sum(classes.map((kind) => amount(kind) * weight(kind)));
  const byOutcome = (amount: Amount): ByOutcome => {
    const of = (outcome: number): number =>
      total(amount, (kind) => Number(kind.outcome === outcome));
    return { local: of(LOCAL), peer: of(PEER), origin: of(ORIGIN) };
  };
  const peerHops = ({ outcome, wastedHops }: RequestClass): number =>
    Number(outcome === PEER) + (chargeDetours ? wastedHops : 0);

  const originTimeMs = byOutcome(ORIGIN_TIME);
  const over = (whole: number): number | null =>
    whole > 0
      ? normalisedLatency(originTimeMs.origin, total(ORIGIN_TIME, peerHops), whole, delay)
      : null;
  const factors = classes.map((kind) => Number(kind.outcome === ORIGIN) + delay * peerHops(kind));
  const [p50, p95, p99] = [0.5, 0.95, 0.99].map((share) =>
    classes.length > 0 ? quantile(classes, factors, share) : null,
  );
  const storedBytes = state(replayed.storedBytes);
  return {
    latency: over(total(ORIGIN_TIME)),
    requests: byOutcome(REQUESTS),
    bytes: byOutcome(BYTES),
    originTimeMs,
    responseMs: { mean: over(total(REQUESTS)), p50, p95, p99 },
    detours: total(REQUESTS, ({ wastedHops }) => wastedHops),
    evictions: state(replayed.evictions),
    storedBytes,
    duplicateShare: storedBytes > 0 ? state(replayed.duplicateBytes) / storedBytes : 0,
  };
}

export function metricsAt(replayed: Replayed, delay: Delay): GroupMetrics {
  const { tally } = replayed;
  const group = measure(tally.group, delay, sum, replayed);
  return {
    ...group,
    // A layout always measures some request.
    latency: group.latency ?? NaN,
    caches: tally.caches.map((classes, cache) =>
      measure(classes, delay, (column) => column[cache], replayed),
    ),
  };
}
