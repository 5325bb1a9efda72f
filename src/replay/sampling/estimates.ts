// A whole log's figures, from a replay of a sample of its URLs.
import { lastAskedOf, outcomeOf, wastedHopsOf } from '../../policy/verdict.js';
import { sum } from '../../support/collections.js';
import { byRequest } from '../../trace/by-request.js';
import type { Trace } from '../../trace/trace.js';
import type { Layout } from '../layout.js';
import { type ByOutcome, ORIGIN, OUTCOMES } from '../outcomes.js';
import { priceOfKind, type Pricing, type RequestKind } from '../response.js';
import { estimateRatio, weightedTotal } from './ratio.js';
import { Gaps, type Scaling, scalingOf } from './scaling.js';
import { type Measure, MEASURES, type Strata } from './strata.js';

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
  private readonly parts: Record<Measure, Parts>;

  constructor(
    private readonly trace: Trace,
    private readonly strata: Strata,
    layout: Layout,
    verdicts: Int32Array,
    capacityBytes: readonly number[],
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
    this.scaling = scalingOf(trace, capacityBytes);
    const [requests, originTimeMs, bytes] = MEASURES.map((measure) => this.partsOf(measure));
    this.parts = { requests, originTimeMs, bytes };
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

  private partsOf(measure: Measure): Parts {
    const { trace, kinds, kindOf, scaling } = this;
    const { stratumOf, [measure]: amounts } = this.strata;
    const { previous, sizeBytes } = byRequest(trace);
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
      if (measure === 'bytes') amount = trace.http?.sentBytes[request] ?? sizeBytes[request];
      const weighted = amounts.weight[stratumOf[url]] * amount;
      all[url] += amount;
      if (outcome === ORIGIN) missed[url] += amount;
      totals[outcome] += weighted;
      if (previous[request] < 0) continue;
      if (scaling.isLost(object)) lost += weighted;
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

  /** The share of a measure that is missed or waited for, which can be at most `most`. */
  private figure(measure: Measure, over: Float64Array, most = 1): SampledFigure {
    const { stratumOf, unknownShare, [measure]: amounts } = this.strata;
    const { all, totals, gaps, lost } = this.parts[measure];
    const total = sum(Object.values(totals));
    const ratio = estimateRatio(over, all, stratumOf, amounts, this.trace.input.rules.sample);
    const value = ratio.value || 0;
    if (stratumOf.length < LEAST_URLS || total === 0) return { value, low: 0, high: most };
    const gain = gaps.gainFromDoubling() / total;
    const reach = Math.hypot(ratio.reach, gain && gain * this.scaling.doublings) + unknownShare;
    return {
      value,
      low: Math.max(0, value - reach - lost / total),
      high: Math.min(most, value + reach),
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
