import { bestResponse, equilibria, logSocialLatency, type Regions, socialOptimum } from './game.js';
import {
  correlatedOverlap,
  optimalUnderCorrelation,
  optimalUnderTraffic,
  type Optimum,
  stableAbove,
  utilisation,
} from './variants.js';
import {
  exactLatency,
  latency,
  logLatencyGiven,
  optimalRegion,
  outcomeShares,
  type Pair,
  swapped,
} from '../two-caches.js';
import { thresholdDelay, zeroOptimalUpTo } from './formulas.js';
import { distinct, indices } from '../../support/collections.js';
import { UsageError } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { parseAtLeastZero, parseShare } from '../../support/units.js';
import { amount } from '../cells.js';
import type { ModelDefinition } from '../definition.js';
import { cacheFigures, latencyOfShares, sharesIn } from '../figures.js';
import {
  delayParameter,
  objectsParameter,
  PARAMETERS,
  parseCount,
  parseMagnitude,
  parseOpenShare,
  requireRoom,
  wholeFrom,
} from '../parameters.js';
import type { ModelSettings } from '../settings.js';

/** A pair is for cache 1 and cache 2. */
export interface DuplicationResult {
  objects: number;
  size: number[];
  alpha: number;
  delay: number;
  rate: number[];
  /** Cache 2's best duplication region if cache 1 is plain LRU, and its latency there. */
  optimal: number;
  optimalLatency: number;
  /** Of `equilibria`, the one that best responses reach from plain LRU if cache 2 moves first. */
  equilibrium: Regions;
  /** Each cache's latency there. */
  equilibriumLatency: number[];
  equilibria: Regions[];
  social: Regions;
  /** The mean over all requests. */
  latency: Record<'zero' | 'unmonitored' | 'equilibrium' | 'social', number>;
  /** Of the worst equilibrium. */
  priceOfAnarchy: number;
  thresholdDelay: number;
  zeroOptimalUpTo: number;
  /** The regions at which `exact` and `approximate` give each cache's latency. */
  region: number[];
  exact: (number | null)[];
  approximate: number[];
  /** For each cache, its best region against each of the other's. */
  responses?: { other: number; best: number }[][];
  service?: number;
  beta?: number;
  traffic?: Optimum & { utilisation: number; stableAbove: number };
  overlap?: number;
  /** `meanOverlap` and `latencyAtRegion` are at cache 2's `region`. */
  correlated?: Optimum & { meanOverlap: number; latencyAtRegion: number };
}

function parseRegion(settings: ModelSettings, size: number[]): number[] {
  const region = settings.each('region', 2, wholeFrom(0, LIMITS.modelObjects));
  if (region.every((L, cache) => L <= size[cache])) return region;
  throw new UsageError(`--region ${region.join('/')} does not fit in --size ${size.join('/')}.`);
}

function responses(settings: ModelSettings, pair: Pair): Partial<DuplicationResult> {
  if (!settings.has('curves')) return {};
  const points = settings.one('curves', wholeFrom(2, LIMITS.curvePoints));
  const curve = (view: Pair): { other: number; best: number }[] =>
    indices(points)
      .map((i) => (view.R1 * i) / (points - 1))
      .map((other) => ({ other, best: bestResponse(view, other) }));
  return { responses: [swapped(pair), pair].map(curve) };
}

function traffic(settings: ModelSettings, pair: Pair, L2: number): Partial<DuplicationResult> {
  settings.needs(['service'], 'beta');
  settings.needs(['beta'], 'service');
  if (!settings.has('service')) return {};
  const queue = {
    tau: settings.one('service', parseAtLeastZero),
    beta: settings.one('beta', parseMagnitude),
  };
  const tested = settings.has('region') ? L2 : pair.R2;
  const load = utilisation(pair, queue, tested);
  if (load >= 1) {
    throw new UsageError(
      `--service ${queue.tau} and --beta ${queue.beta} make the queue at cache 1 unstable: its ` +
        `utilisation is ${load.toPrecision(3)} with a region of ${tested} at cache 2, and must be below 1.`,
    );
  }
  const choice = optimalUnderTraffic(pair, queue);
  return {
    service: queue.tau,
    beta: queue.beta,
    traffic: {
      ...choice,
      utilisation: utilisation(pair, queue, choice.optimal),
      stableAbove: stableAbove(pair, queue),
    },
  };
}

function correlated(settings: ModelSettings, pair: Pair, L2: number): Partial<DuplicationResult> {
  if (!settings.has('overlap')) return {};
  const overlap = settings.one('overlap', wholeFrom(0, pair.R1));
  const meanOverlap = correlatedOverlap(pair, overlap, L2);
  const latencyAtRegion = Math.exp(logLatencyGiven(pair, L2, meanOverlap));
  return {
    overlap,
    correlated: { ...optimalUnderCorrelation(pair, overlap), meanOverlap, latencyAtRegion },
  };
}

export const duplicationModel: ModelDefinition<DuplicationResult> = {
  summary: 'how much two caches should duplicate (Hosanagar and Tan)',
  examples: ['--objects 5000 --size 500/400 --alpha 0.9 --delay 0.5', '--delay 0..1..0.1'],
  demand: {
    law: 'age',
    of: 'pair',
    sizes(settings) {
      const own = settings.each('size', 2, parseCount);
      return { own, peer: own.toReversed() };
    },
  },
  parameters: {
    objects: objectsParameter(5000),
    size: { value: 'objects', help: 'R1/R2', default: '500/400' },
    alpha: PARAMETERS.alpha,
    delay: delayParameter(0.2),
    rate: { value: 'rate', help: "H1/H2: the caches' weights in the social optimum", default: '1' },
    region: {
      value: 'objects',
      help: 'L1/L2: the duplication regions to evaluate (default: plain LRU and the best response)',
    },
    curves: { value: 'points', help: 'add the best-response curves' },
    service: { value: 'time', help: "add a queue at cache 1: its service time, in origin's times" },
    beta: { value: 'time', help: 'for --service: beta, in the same unit' },
    overlap: {
      value: 'objects',
      help: "add correlated demand: cache 1 holds at least this much of cache 2's region",
    },
  },
  solve(settings) {
    const objects = settings.objects();
    const size = settings.each('size', 2, parseCount);
    const alpha = settings.one('alpha', parseOpenShare);
    const delay = settings.one('delay', parseShare);
    const rate = settings.each('rate', 2, parseMagnitude);
    const [R1, R2] = size;
    requireRoom('--size', R1 + R2, objects);
    const pair = { n: objects, R1, R2, alpha, D: delay };
    const optimal = optimalRegion(pair);
    const region = settings.has('region') ? parseRegion(settings, size) : [R1, Math.round(optimal)];
    const [L1, L2] = region;
    const ofBoth = <T>(f: (view: Pair, other: number, own: number) => T): T[] => [
      f(swapped(pair), L2, L1),
      f(pair, L1, L2),
    ];

    const all = equilibria(pair);
    const [E1, E2] = all[0];
    const social = socialOptimum(pair, rate);
    const logCost = (regions: Regions): number => logSocialLatency(pair, regions, rate);
    const cost = (regions: Regions): number => Math.exp(logCost(regions));
    const choices: Record<string, Regions> = {
      'zero duplication': [0, 0],
      unmonitored: [R1, R2],
      equilibrium: all[0],
      'social optimum': social,
    };
    const policyAt = (regions: number[]): string =>
      `two-exit:dup=${regions.map((L, cache) => Math.round(L) / size[cache]).join('/')}`;
    const policies = distinct([region, ...Object.values(choices)].map(policyAt));
    return {
      result: {
        ...{ objects, size, alpha, delay, rate, optimal },
        optimalLatency: latency(pair, R1, optimal),
        equilibrium: all[0],
        equilibriumLatency: [latency(swapped(pair), E2, E1), latency(pair, E1, E2)],
        equilibria: all,
        social,
        latency: {
          zero: cost([0, 0]),
          unmonitored: cost([R1, R2]),
          equilibrium: cost(all[0]),
          social: cost(social),
        },
        priceOfAnarchy: Math.max(1, Math.exp(Math.max(...all.map(logCost)) - logCost(social))),
        thresholdDelay: thresholdDelay(pair),
        zeroOptimalUpTo: zeroOptimalUpTo(pair),
        region,
        exact: ofBoth(exactLatency),
        approximate: ofBoth(latency),
        ...responses(settings, pair),
        ...traffic(settings, pair, L2),
        ...correlated(settings, pair, L2),
      },
      check: {
        workload: 'age',
        generate: { caches: 2, objects, alpha, rate: rate.join('/') },
        replay: { size: size.join('/'), policy: policies },
        places: R1 + R2,
        figures: (runs) => [
          ...ofBoth(outcomeShares).flatMap((shares, cache) =>
            cacheFigures(cache, shares, runs[0], delay),
          ),
          ...Object.entries(choices).map(([choice, regions]) => ({
            figure: `${choice} latency`,
            model: cost(regions),
            replay: latencyOfShares(
              sharesIn(runs[policies.indexOf(policyAt(regions))].requests),
              delay,
            ),
          })),
        ],
      },
    };
  },
  sections({ size, latency, traffic, correlated, responses, ...result }) {
    const others = result.equilibria.slice(1).map((regions) => ({
      choice: 'another equilibrium',
      regions: amount(regions),
      latency: null,
    }));
    return [
      [
        { choice: 'zero duplication', regions: '0/0', latency: latency.zero },
        { choice: 'unmonitored', regions: size.join('/'), latency: latency.unmonitored },
        {
          choice: 'equilibrium',
          regions: amount(result.equilibrium),
          latency: latency.equilibrium,
        },
        ...others,
        { choice: 'social optimum', regions: amount(result.social), latency: latency.social },
      ],
      {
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
      },
      result.region.map((region, cache) => ({
        cache: String(cache + 1),
        region: String(region),
        'exact latency': result.exact[cache],
        approximate: result.approximate[cache],
      })),
      responses &&
        responses[0].map(({ other, best }, point) => ({
          'against L2': amount(other),
          'best L1': amount(best),
          'against L1': amount(responses[1][point].other),
          'best L2': amount(responses[1][point].best),
        })),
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
  sweepNote: ({ responses }) =>
    responses && 'The curves of several results are in --json and --csv.',
};
