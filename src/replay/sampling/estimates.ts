// A whole log's figures, from a replay of a sample of its URLs.
import { lastAskedOf, outcomeOf, wastedHopsOf } from '../../policy/verdict.js';
import { leastBy, sum } from '../../support/collections.js';
import { previousRequests } from '../../trace/by-request.js';
import type { Trace } from '../../trace/trace.js';
import type { Layout } from '../layout.js';
import type { ReplayedCache } from '../loop.js';
import { type ByOutcome, ORIGIN, OUTCOMES } from '../outcomes.js';
import { priceOfKind, type Pricing, type RequestKind } from '../response.js';
import { estimateRatio, weightedTotal } from './ratio.js';
import { Gaps, lastKeptBin, type Scaling, scalingOf } from './scaling.js';
import { type Measure, MEASURES, type Strata, TOP } from './strata.js';

/** An estimate for the whole log, with its 95% interval. */
export interface SampledFigure {
  value: number;
  low: number;
  high: number;
}

/** With fewer URLs, the sample's own spread says nothing. */
const LEAST_URLS = 30;
/** Times and bytes have long tails, so an interval that reaches beyond this share of the figure is itself in doubt. */
const WIDEST_REACH = 1 / 3;

/** One measure's parts. */
interface Parts {
  // By URL
  all: Float64Array;
  missed: Float64Array;
  /** For the whole log. */
  totals: ByOutcome;
  gaps: Gaps;
  /** Repeated requests for objects that fit only the real cache. */
  lost: number;
}

export class Estimates {
  private readonly kinds: RequestKind[] = [];
  /** By request: its place in `kinds`, or −1 during a warm-up. */
  private readonly kindOf: Int32Array;
  private readonly scaling: Scaling;
  private readonly lastKept: number;
  private readonly parts: Record<Measure, Parts>;

  constructor(
    private readonly trace: Trace,
    private readonly strata: Strata,
    layout: Layout,
    verdicts: Int32Array,
    caches: readonly Pick<ReplayedCache, 'capacityBytes' | 'storedBytes' | 'filled'>[],
  ) {
    const { cacheOf, measuredFrom, distances } = layout;
    const places = new Map<number, number>();
    this.kindOf = verdicts.map((verdict, request) => {
      const cache = cacheOf[request];
      if (request < measuredFrom[cache]) return -1;
      const partner = distances?.of[request] ?? lastAskedOf(verdict);
      const [outcome, wastedHops] = [outcomeOf(verdict, cache), wastedHopsOf(verdict)];
      const key = ((wastedHops * OUTCOMES.length + outcome) * 2 ** 16 + cache) * 2 ** 24 + partner;
      if (!places.has(key))
        places.set(key, this.kinds.push({ cache, partner, outcome, wastedHops }) - 1);
      return places.get(key) as number;
    });
    const {
      capacityBytes: largest,
      storedBytes,
      filled,
    } = leastBy(caches, (cache) => -cache.capacityBytes);
    this.lastKept = lastKeptBin(verdicts.length, filled ? 1 : storedBytes / largest || 0);
    const [requests, originTimeMs, bytes] = MEASURES.map((measure) =>
      this.partsOf(measure, largest),
    );
    this.parts = { requests, originTimeMs, bytes };
    this.scaling = scalingOf(trace, strata, largest, bytes.totals.peer + bytes.totals.origin);
  }

  totals(measure: Measure): ByOutcome {
    return this.parts[measure].totals;
  }

  hitRatio(): SampledFigure {
    return complement(this.figure('requests', this.parts.requests.missed));
  }

  byteHitRatio(): SampledFigure | null {
    const missed = supported(this.figure('bytes', this.parts.bytes.missed));
    return missed && complement(missed);
  }

  latency(pricing: Pricing): SampledFigure | null {
    return supported(this.figure('originTimeMs', this.waitedMs(pricing), Infinity));
  }

  /** The estimate alone, however little it can be trusted. */
  latencyValue(pricing: Pricing): number {
    const { stratumOf, originTimeMs } = this.strata;
    return (
      weightedTotal(this.waitedMs(pricing), stratumOf, originTimeMs) /
      sum(Object.values(this.totals('originTimeMs')))
    );
  }

  private partsOf(measure: Measure, capacityBytes: number): Parts {
    const { trace, kinds, kindOf } = this;
    const realBytes = capacityBytes / trace.input.rules.sample;
    const { stratumOf, [measure]: amounts } = this.strata;
    const previous = previousRequests(trace);
    const [all, missed] = [0, 1].map(() => new Float64Array(stratumOf.length));
    const totals = new Float64Array(OUTCOMES.length);
    const gaps = new Gaps();
    let lost = 0;
    for (let request = 0; request < kindOf.length; request++) {
      if (kindOf[request] < 0) continue;
      const { outcome } = kinds[kindOf[request]];
      const object = trace.object[request];
      const url = trace.url[object];
      let amount = 1;
      if (measure === 'originTimeMs') amount = trace.originTimeMs[object];
      if (measure === 'bytes') amount = trace.http?.sentBytes[request] ?? trace.sizeBytes[object];
      const weighted = amounts.weight[stratumOf[url]] * amount;
      all[url] += amount;
      if (outcome === ORIGIN) missed[url] += amount;
      totals[outcome] += weighted;
      if (previous[request] < 0) continue;
      if (trace.sizeBytes[object] > capacityBytes && trace.sizeBytes[object] <= realBytes)
        lost += weighted;
      else gaps.add(request - previous[request], weighted, outcome !== ORIGIN);
    }
    const [local, peer, origin] = totals;
    return { all, missed, totals: { local, peer, origin }, gaps, lost };
  }

  /** By URL. */
  private waitedMs(pricing: Pricing): Float64Array {
    const { trace, kindOf } = this;
    const prices = this.kinds.map((kind) => priceOfKind(kind, pricing));
    const waited = new Float64Array(this.strata.stratumOf.length);
    for (let request = 0; request < kindOf.length; request++) {
      if (kindOf[request] < 0) continue;
      const { share, ms } = prices[kindOf[request]];
      const object = trace.object[request];
      waited[trace.url[object]] += share * trace.originTimeMs[object] + ms;
    }
    return waited;
  }

  /** How far a figure may be moved by the requests for which nothing in the sample can stand. */
  private unlikeTheSample(
    measure: Measure,
    value: number,
  ): Record<'popular' | 'lower' | 'higher', number> {
    const { stratumOf, [measure]: amounts } = this.strata;
    const { all, missed, totals } = this.parts[measure];
    const total = sum(Object.values(totals));
    const unmatched = (parts: Float64Array): number =>
      (amounts.unmatchedShare *
        (amounts.weight[TOP] ?? 0) *
        parts.reduce((top, part, url) => (stratumOf[url] === TOP ? top + part : top), 0)) /
      total;
    // A far more popular object probably never misses. But if some objects cannot be stored, it may never hit.
    const mayNeverHit = this.trace.http?.storable.includes(0) ?? false;
    const unseen = amounts.unseen / (total + amounts.unseen);
    return {
      popular: unmatched(missed),
      lower: unseen * value,
      higher: (mayNeverHit ? unmatched(all) - unmatched(missed) : 0) + unseen * (1 - value),
    };
  }

  /** The share of a measure that is missed or waited for, which can be at most `most`. */
  private figure(measure: Measure, over: Float64Array, most = 1): SampledFigure {
    const { stratumOf, unknownShare, [measure]: amounts } = this.strata;
    const { all, totals, gaps, lost } = this.parts[measure];
    const total = sum(Object.values(totals));
    const ratio = estimateRatio(over, all, stratumOf, amounts, this.trace.input.rules.sample);
    const value = ratio.value || 0;
    if (stratumOf.length < LEAST_URLS || total === 0) return { value, low: 0, high: most };
    const { expected, chance } = this.scaling;
    const gain = (doublings: number): number => gaps.gainFrom(doublings, this.lastKept) / total;
    const shift = gain(expected);
    const unlike = this.unlikeTheSample(measure, value);
    // `side` is 1 where the real cache hits more, and −1 where it hits less.
    const reach = (side: number): number =>
      Math.hypot(
        Math.max(ratio.reach, side > 0 ? unlike.lower : unlike.higher),
        gain(expected + side * chance) - shift,
      ) +
      (side > 0 ? unlike.popular : 0) +
      Math.max(0, side * shift) +
      unknownShare;
    return {
      value,
      low: Math.max(0, value - reach(1) - lost / total),
      high: Math.min(most, value + reach(-1)),
    };
  }
}

const complement = ({ value, low, high }: SampledFigure): SampledFigure => ({
  value: 1 - value,
  low: 1 - high,
  high: 1 - low,
});

function supported(figure: SampledFigure): SampledFigure | null {
  return figure.high - figure.low <= 2 * WIDEST_REACH * figure.value ? figure : null;
}
