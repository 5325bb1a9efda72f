import { type Catalogue, catalogueOf, classOf, total, zipfShares } from '../catalogue.js';
import { greedyReplication, optimalReplication } from './replication.js';
import {
  approximateLoss,
  approximateThreshold,
  demandsInGroup,
  displacedBy,
  holdingsAlone,
  holdingsInGroup,
  imbalanceToDisplace,
  inNoCache,
  loss,
  type Node,
  sharesOf,
} from './formulas.js';
import { sum } from '../../support/collections.js';
import { oneOf } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { parseShare } from '../../support/units.js';
import type { ModelDefinition } from '../definition.js';
import { cacheFigures, latencyOfShares, type Shares, sharesIn } from '../figures.js';
import {
  delayParameter,
  objectsParameter,
  PARAMETERS,
  parseCount,
  parseExponent,
  parseMagnitude,
  requireRoom,
  wholeFrom,
} from '../parameters.js';

interface Group {
  objects: number;
  zipf: number[];
  size: number[];
  rate: number[];
  offset: number[];
  delay: number;
  lookup: 'index' | 'flood';
}

export interface Imbalance {
  /** The least and the most active cache, counted from 1. */
  quiet: number;
  active: number;
  /** The ratio of their rates at which mistreatment can start: (1), and (3). */
  threshold: number;
  approximateThreshold: number;
  /** At the given rates: the quiet cache's objects that are displaced, and (4) and (5). */
  displaced: number;
  loss: number;
  approximateLoss: number | null;
}

export interface Replication {
  /** Each cache's latency under greedy and socially optimal placement, and the second over the first. */
  greedy: number[];
  optimal: number[];
  costRatio: (number | null)[];
  /** The means over all requests. */
  greedyLatency: number;
  optimalLatency: number;
}

/** One object at one cache. */
export interface AtRank {
  /** In the ranking with no offset. */
  rank: number;
  /** Its share of the cache's own requests, and of those with its peers' misses added (7). */
  demandAlone: number;
  demand: number;
  /** The chance that the cache holds it, alone and in the group. */
  hitAlone: number;
  hit: number;
}

export interface SelfishResult extends Group {
  /** The mean over all requests. */
  latency: number;
  caches: (Shares & {
    latency: number;
    latencyAlone: number;
    /** (8); null if a cache alone never misses. */
    costRatio: number | null;
    mistreated: boolean;
    /** Only if `ranks` are given. */
    byRank?: AtRank[];
  })[];
  /** Null for one cache. */
  imbalance: Imbalance | null;
  /** Null for more than eight caches. */
  replication: Replication | null;
}

const MOST_REPLICATED = 8;

/** Rotated rankings each add their own classes, so they share the fineness. */
function nodesOf(group: Group, fineness: number, alone: number[] = []): [Catalogue, Node[]] {
  const { objects, zipf, size, rate, offset } = group;
  const each = Math.max(32, fineness / new Set(offset).size);
  const catalogue = catalogueOf(objects, objects <= 2 * fineness ? fineness : each, {
    offsets: offset,
    alone,
  });
  const nodes = size.map((C, j) => ({
    C,
    lambda: rate[j] / sum(rate),
    p: zipfShares(catalogue, zipf[j], offset[j]),
  }));
  return [catalogue, nodes];
}

const ratio = (part: number, all: number): number | null => (all > 1e-12 ? part / all : null);

const meanByRate = ({ rate }: Group, values: number[]): number =>
  sum(values.map((value, j) => value * rate[j])) / sum(rate);

function imbalanceOf({ objects, zipf, size, rate, lookup }: Group): Imbalance | null {
  if (size.length === 1) return null;
  const [j, n] = [rate.indexOf(Math.min(...rate)), rate.lastIndexOf(Math.max(...rate))];
  const f = lookup === 'flood' ? 1 : 1 / (size.length - 1);
  const pair = { N: objects, a: zipf[j], Cj: size[j], Cn: size[n], f };
  const displaced = displacedBy(pair, rate[n] / rate[j]);
  return {
    quiet: j + 1,
    active: n + 1,
    threshold: imbalanceToDisplace(pair, 1),
    approximateThreshold: approximateThreshold(pair),
    displaced,
    loss: loss(pair, displaced),
    approximateLoss: approximateLoss(pair, displaced),
  };
}

function replicationOf(group: Group): Replication | null {
  if (group.size.length > MOST_REPLICATED) return null;
  const [{ count }, nodes] = nodesOf(group, 100);
  const [greedy, optimal] = [greedyReplication, optimalReplication].map((place) =>
    place(count, nodes, group.delay).map((shares) => latencyOfShares(shares, group.delay)),
  );
  return {
    greedy,
    optimal,
    costRatio: optimal.map((latency, j) => ratio(latency, greedy[j])),
    greedyLatency: meanByRate(group, greedy),
    optimalLatency: meanByRate(group, optimal),
  };
}

export const selfishModel: ModelDefinition<SelfishResult> = {
  summary: 'whether a busy cache harms its LRU peers (Laoutaris et al.)',
  examples: ['--objects 100 --zipf 0.9 --size 50 --rate 1/1/1/100 --delay 0.7'],
  demand: { law: 'zipf', of: 'caches' },
  parameters: {
    objects: objectsParameter(100),
    caches: PARAMETERS.caches,
    zipf: { ...PARAMETERS.zipf, default: '0.9' },
    size: { value: 'objects', help: 'of a cache', default: '50' },
    rate: { value: 'rate', help: "a cache's requests a second", default: '1' },
    offset: { value: 'ranks', help: "how far a cache's ranking is rotated", default: '0' },
    delay: delayParameter(0.2),
    lookup: {
      value: 'how',
      help: 'for the threshold: a miss reaches one peer (index) or all (flood)',
      default: 'index',
    },
    ranks: {
      ...PARAMETERS.ranks,
      help: 'add the demand and the hits for these objects, by popularity',
    },
  },
  solve(settings) {
    const objects = settings.objects();
    const n = settings.caches(LIMITS.modelCaches);
    const group: Group = {
      objects,
      zipf: settings.each('zipf', n, parseExponent),
      size: settings.each('size', n, parseCount),
      rate: settings.each('rate', n, parseMagnitude),
      offset: settings.each('offset', n, wholeFrom(0, objects)),
      delay: settings.one('delay', parseShare),
      lookup: oneOf('--lookup', settings.text('lookup'), ['index', 'flood']),
    };
    const { zipf, size, rate, offset, delay } = group;
    requireRoom('--size', Math.max(...size), objects);
    const ranks = settings.has('ranks') ? settings.ranks(objects) : undefined;
    const [catalogue, nodes] = nodesOf(group, 256, ranks);
    const { count } = catalogue;
    const [alone, together] = [holdingsAlone(count, nodes), holdingsInGroup(count, nodes)];
    const nowhere = inNoCache(together);
    const demands = demandsInGroup(count, nodes, together);
    const caches = nodes.map((node, j) => {
      const shares = sharesOf(count, node, together[j], nowhere);
      const latency = latencyOfShares(shares, delay);
      const latencyAlone = total(count, (i) => node.p[i] * (1 - alone[j][i]));
      const costRatio = ratio(latency, latencyAlone);
      const mistreated = (costRatio ?? 0) > 1 + 1e-6;
      const byRank = ranks?.map((rank) => {
        const [demandAlone, demand, hitAlone, hit] = [
          node.p,
          demands[j],
          alone[j],
          together[j],
        ].map((byClass) => byClass[classOf(catalogue, rank)]);
        return { rank, demandAlone, demand, hitAlone, hit };
      });
      return { ...shares, latency, latencyAlone, costRatio, mistreated, ...(byRank && { byRank }) };
    });
    const latencies = caches.map(({ latency }) => latency);
    const [skew, rates, offsets] = [zipf, rate, offset].map((values) => values.join('/'));
    return {
      result: {
        ...group,
        latency: meanByRate(group, latencies),
        caches,
        imbalance: imbalanceOf(group),
        replication: replicationOf(group),
      },
      check: {
        workload: 'zipf',
        generate: { caches: n, objects, skew, rate: rates, offset: offsets },
        replay: { size: size.join('/'), policy: 'selfish,isolated' },
        // The quietest cache too must see enough requests.
        places: Math.max(...size.map((places, j) => (places * sum(rate)) / rate[j])),
        figures: ([run, apart]) =>
          caches.flatMap((cache, j) => [
            ...cacheFigures(j, cache, run, delay),
            {
              figure: `cache ${j + 1} latency alone`,
              model: cache.latencyAlone,
              replay: sharesIn(apart.caches[j].requests).origin,
            },
          ]),
      },
    };
  },
  sections: ({ caches, latency, imbalance, replication }) => [
    caches.map(({ latencyAlone, costRatio, mistreated, local, peer, origin, latency }, cache) => ({
      cache: String(cache + 1),
      ...{ local, peer, origin, latency },
      alone: latencyAlone,
      'cost ratio': costRatio,
      mistreated,
    })),
    caches[0].byRank &&
      caches.flatMap(({ byRank = [] }, cache) =>
        byRank.map(({ rank, demandAlone, demand, hitAlone, hit }) => ({
          cache: String(cache + 1),
          rank: String(rank),
          'demand alone': demandAlone,
          demand,
          'hit alone': hitAlone,
          hit,
        })),
      ),
    replication !== null &&
      replication.greedy.map((greedy, cache) => ({
        cache: String(cache + 1),
        'greedy replication': greedy,
        'optimal replication': replication.optimal[cache],
        'cost ratio': replication.costRatio[cache],
      })),
    {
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
    },
  ],
  headline: ({ latency, caches, replication, imbalance }) => ({
    latency,
    'worst cost ratio': Math.max(...caches.map(({ costRatio }) => costRatio ?? 0)),
    mistreated: String(caches.filter(({ mistreated }) => mistreated).length),
    greedy: replication?.greedyLatency,
    optimal: replication?.optimalLatency,
    threshold: imbalance?.threshold,
  }),
  sweepNote: ({ caches }) =>
    caches[0].byRank && 'The figures by rank of several results are in --json and --csv.',
};
