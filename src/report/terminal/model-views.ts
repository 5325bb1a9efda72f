// For each model, the tables for one result and the row that stands for it in a sweep.
import type { ModelName, ModelResults } from '../../model/registry.js';
import type { BothWays } from '../../model/browser/formulas.js';
import { amount, facts, grid, type Printable, show } from './model-cells.js';

interface View<Result> {
  sections(result: Result): (string | false | undefined)[];
  headline(result: Result): Record<string, Printable>;
}

const duplication: View<ModelResults['duplication']> = {
  sections({ size, latency, traffic, correlated, responses, ...result }) {
    const others = result.equilibria.slice(1).map((regions) => ({
      choice: 'another equilibrium',
      regions: amount(regions),
      latency: null,
    }));
    return [
      grid([
        { choice: 'zero duplication', regions: '0/0', latency: latency.zero },
        { choice: 'unmonitored', regions: size.join('/'), latency: latency.unmonitored },
        {
          choice: 'equilibrium',
          regions: amount(result.equilibrium),
          latency: latency.equilibrium,
        },
        ...others,
        { choice: 'social optimum', regions: amount(result.social), latency: latency.social },
      ]),
      facts({
        'Price of anarchy': result.priceOfAnarchy,
        "Cache 2's best region against plain LRU": amount(result.optimal),
        '  its latency there': result.optimalLatency,
        '  zero is best up to a delay of': result.zeroOptimalUpTo,
        '  zero beats unmonitored below a delay of': result.thresholdDelay,
        'Its best region with the queue': amount(traffic?.optimal),
        '  its latency with the queue': traffic?.latency,
        "  the queue's utilisation": traffic?.utilisation,
        '  the queue is stable above a region of': amount(traffic?.stableAbove),
        'Its best region with correlated demand': amount(correlated?.optimal),
        '  its latency with correlated demand': correlated?.latency,
      }),
      grid(
        result.region.map((region, cache) => ({
          cache: String(cache + 1),
          region: String(region),
          'exact latency': result.exact[cache],
          approximate: result.approximate[cache],
        })),
      ),
      responses &&
        grid(
          responses[0].map(({ other, best }, point) => ({
            'against L2': amount(other),
            'best L1': amount(best),
            'against L1': amount(responses[1][point].other),
            'best L2': amount(responses[1][point].best),
          })),
        ),
    ];
  },
  headline: ({ optimal, equilibrium, social, latency, traffic, correlated, approximate }) => ({
    optimal: amount(optimal),
    ...(traffic && { 'with queue': amount(traffic.optimal) }),
    ...(correlated && { correlated: amount(correlated.optimal) }),
    ...(!traffic &&
      !correlated && {
        equilibrium: amount(equilibrium),
        social: amount(social),
        'its latency': latency.social,
      }),
    'at region': approximate,
  }),
};

/** Each list's figure, or their range where that many would not fit in a row. */
function byList(values: number[], decimals?: number): string {
  if (values.length <= 4) return show(values, decimals);
  return `${show(Math.min(...values), decimals)} to ${show(Math.max(...values), decimals)}`;
}

const sharing: View<ModelResults['sharing']> = {
  sections: ({ hit, ranks, unit, ...result }) => [
    grid(
      result.hitRatio.map((ratio, list) => ({
        list: String(list + 1),
        'hit ratio': ratio,
        ...(unit === 'bytes' && { 'by bytes': result.byteHitRatio[list] }),
        alone: result.hitRatioAlone[list],
        'eviction time': amount(result.evictionTime[list]),
        ...(result.envelope && { envelope: amount(result.envelope[list]) }),
      })),
    ),
    grid(
      ranks.map((rank, i) => ({
        'hit at rank': String(rank),
        ...Object.fromEntries(hit.map((own, list) => [`list ${list + 1}`, own[i]])),
      })),
    ),
    facts({
      'Each list must be smaller than': amount(result.sizeBound),
      'Store in use if lists pay in full': amount(result.storeInUse),
      'Room for another list': amount(result.room),
      'The new list is admitted': result.admitted,
      'Most requests in the queue': amount(result.queueBound),
    }),
  ],
  headline: ({ hitRatio, storeInUse, room, admitted, envelope, queueBound }) => ({
    'hit ratio': byList(hitRatio),
    'store in use': amount(storeInUse),
    ...(room !== undefined && { room: amount(room) }),
    ...(admitted !== undefined && { admitted }),
    ...(envelope && { envelope: byList(envelope, 0) }),
    ...(queueBound !== undefined && { queue: amount(queueBound) }),
  }),
};

const random: View<ModelResults['random']> = {
  sections: ({ levels, ranks, missByRank, asymptoteByRank, ...result }) => [
    facts({
      'Miss ratio': result.miss,
      'Closed form, endless catalogue': result.closedForm,
      'Asymptote for large caches': result.asymptote,
      'The same under LRU': result.lruAsymptote,
    }),
    levels.length > 1 &&
      grid(
        levels.map(({ miss, localMiss, asymptote }, level) => ({
          level: String(level + 1),
          'miss here': localMiss,
          'miss so far': miss,
          asymptote,
        })),
      ),
    grid(
      ranks.map((rank, i) => ({
        rank: String(rank),
        miss: missByRank[i],
        asymptote: asymptoteByRank?.[i],
      })),
    ),
  ],
  headline: ({ miss, closedForm, asymptote, lruAsymptote }) => ({
    miss,
    'closed form': closedForm,
    asymptote,
    'LRU asymptote': lruAsymptote,
  }),
};

const selfish: View<ModelResults['selfish']> = {
  sections: ({ caches, latency, imbalance, replication }) => [
    grid(
      caches.map(({ latencyAlone, costRatio, mistreated, ...figures }, cache) => ({
        cache: String(cache + 1),
        ...figures,
        alone: latencyAlone,
        'cost ratio': costRatio,
        mistreated,
      })),
    ),
    replication !== null &&
      grid(
        replication.greedy.map((greedy, cache) => ({
          cache: String(cache + 1),
          'greedy replication': greedy,
          'optimal replication': replication.optimal[cache],
          'cost ratio': replication.costRatio[cache],
        })),
      ),
    facts({
      "The group's latency": latency,
      '  under greedy replication': replication?.greedyLatency,
      '  under optimal replication': replication?.optimalLatency,
      ...(imbalance && {
        [`Rate ratio from which cache ${imbalance.active} can displace objects at cache ${imbalance.quiet}, at worst`]:
          imbalance.threshold,
        '  approximately': imbalance.approximateThreshold,
        'Objects displaced at worst': String(imbalance.displaced),
        'Local hits lost at worst': imbalance.loss,
        '  by the integral': imbalance.approximateLoss,
      }),
    }),
  ],
  headline: ({ latency, caches, replication, imbalance }) => ({
    latency,
    'worst cost ratio': Math.max(...caches.map(({ costRatio }) => costRatio ?? 0)),
    mistreated: String(caches.filter(({ mistreated }) => mistreated).length),
    greedy: replication?.greedyLatency,
    optimal: replication?.optimalLatency,
    threshold: imbalance?.threshold,
  }),
};

const browser: View<ModelResults['browser']> = {
  sections({ alone, globalLru, lPolicy, region, optimal, clients }) {
    const rows: Record<string, BothWays<number | null>> = {
      'no proxy': alone,
      'global LRU': globalLru.latency,
      '  from the proxy (w1)': globalLru.proxy,
      '  from the origin (w2)': globalLru.origin,
      'L-policy, full duplication': lPolicy.full,
      'L-policy, none': lPolicy.none,
      [`L-policy, a region of ${region}`]: lPolicy.partial,
    };
    return [
      grid(Object.entries(rows).map(([latency, figures]) => ({ latency, ...figures }))),
      facts({ "The L-policy's best region": amount(optimal) }),
      clients < 10 &&
        'The L-policy assumes many clients. With so few its latency is too high: try --check.',
    ];
  },
  headline: ({ alone, globalLru, lPolicy: { full, none, partial }, optimal }) => ({
    'no proxy': alone.exact,
    'global LRU': globalLru.latency.exact,
    full: full.exact ?? full.approximate,
    none: none.exact ?? none.approximate,
    partial: partial.exact ?? partial.approximate,
    optimal: amount(optimal),
  }),
};

const lru: View<ModelResults['lru']> = {
  sections: ({ miss, byteMiss, unit, evictionTime, ranks, missByRank }) => [
    facts({
      'Miss ratio': miss,
      'Byte miss ratio': unit === 'bytes' ? byteMiss : null,
      'Eviction time, in requests': amount(evictionTime),
    }),
    grid(ranks.map((rank, i) => ({ rank: String(rank), miss: missByRank[i] }))),
  ],
  headline: ({ miss, byteMiss, unit, evictionTime }) => ({
    miss,
    ...(unit === 'bytes' && { 'byte miss': byteMiss }),
    'eviction time': amount(evictionTime),
  }),
};

export const VIEWS: { [Name in ModelName]: View<ModelResults[Name]> } = {
  duplication,
  sharing,
  random,
  selfish,
  browser,
  lru,
};
