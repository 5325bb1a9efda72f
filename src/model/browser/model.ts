import { asPair, type BothWays, delayAlone, globalLru, lPolicy } from './formulas.js';
import { optimalRegion } from '../two-caches.js';
import { distinct } from '../../support/collections.js';
import { LIMITS } from '../../support/limits.js';
import { parseShare } from '../../support/units.js';
import { amount } from '../cells.js';
import type { Figure, ModelDefinition } from '../definition.js';
import { latencyOfShares, sharesIn } from '../figures.js';
import {
  delayParameter,
  objectsParameter,
  PARAMETERS,
  parseOpenShare,
  requireRoom,
  wholeFrom,
} from '../parameters.js';
import type { ModelSettings } from '../settings.js';

export interface BrowserResult {
  objects: number;
  size: number;
  proxy: number;
  clients: number;
  alpha: number;
  delay: number;
  /** w(n, R): a browser's latency with no proxy. */
  alone: BothWays;
  /** w1 and w2, the parts of the latency that come from the proxy and the origin, and their sum. */
  globalLru: Record<'proxy' | 'origin' | 'latency', BothWays>;
  /** The best duplication region under the L-policy. */
  optimal: number;
  region: number;
  /** The L-policy's latency with a region of the whole browser, of nothing, and of `region`. */
  lPolicy: Record<'full' | 'none' | 'partial', BothWays<number | null>>;
}

/** The exact products are tabulated, one entry for each place. */
const parseSizes = (settings: ModelSettings): number[] =>
  ['size', 'proxy'].map((key) => settings.one(key, wholeFrom(1, LIMITS.browserSize)));

export const browserModel: ModelDefinition<BrowserResult> = {
  summary: 'browser caches under a proxy (Tan, Ji and Mookerjee)',
  examples: ['--objects 2000 --size 50 --proxy 400 --clients 20 --alpha 0.8', '--region 0..50..10'],
  demand: {
    law: 'age',
    of: 'clients',
    sizes(settings) {
      const [size, proxy] = parseSizes(settings);
      return { own: [size, size], peer: [proxy, proxy] };
    },
  },
  parameters: {
    objects: objectsParameter(2000),
    size: { value: 'objects', help: "R: a browser's size", default: '50' },
    proxy: { value: 'objects', help: "r: the proxy's size", default: '400' },
    clients: { value: 'count', help: 'm: the number of browsers', default: '20' },
    alpha: PARAMETERS.alpha,
    delay: delayParameter(0.2, "the proxy's"),
    region: { value: 'objects', help: 'L: the duplication region to evaluate (default: the best)' },
  },
  solve(settings) {
    const objects = settings.objects();
    const [size, proxy] = parseSizes(settings);
    const clients = settings.one('clients', wholeFrom(1, LIMITS.browserClients));
    const alpha = settings.one('alpha', parseOpenShare);
    const delay = settings.one('delay', parseShare);
    requireRoom('--size and --proxy', size + proxy, objects);
    const browsing = { n: objects, R: size, r: proxy, m: clients, alpha, D: delay };
    const optimal = optimalRegion(asPair(browsing));
    const region = settings.has('region')
      ? settings.one('region', wholeFrom(0, size))
      : Math.round(optimal);
    const { w1, w2 } = globalLru(browsing);
    const latency = { exact: w1.exact + w2.exact, approximate: w1.approximate + w2.approximate };
    const [full, none, partial] = [size, 0, region].map(lPolicy(browsing));
    const alone = delayAlone(browsing);
    const dups = distinct([size, 0, region]);
    return {
      result: {
        ...{ objects, size, proxy, clients, alpha, delay, alone },
        globalLru: { proxy: w1, origin: w2, latency },
        ...{ optimal, region, lPolicy: { full, none, partial } },
      },
      check: {
        workload: 'age',
        generate: { caches: clients, objects, alpha },
        replay: {
          caches: 1,
          size: proxy,
          policy: dups.map((L) => `browser:size=${size}:dup=${L / size}:refill:sees=all`),
        },
        places: proxy + clients * size,
        figures(runs) {
          const shares = runs.map(({ requests }) => sharesIn(requests));
          const [withAll, withNone] = shares;
          const ofPolicy = (
            name: string,
            L: number,
            { exact, approximate }: typeof full,
          ): Figure => ({
            figure: `L-policy, ${name}`,
            model: exact ?? approximate,
            replay: latencyOfShares(shares[dups.indexOf(L)], delay),
          });
          return [
            { figure: 'no proxy', model: alone.exact, replay: 1 - withAll.local },
            { figure: 'global LRU, proxy', model: w1.exact, replay: delay * withNone.peer },
            { figure: 'global LRU, origin', model: w2.exact, replay: withNone.origin },
            ofPolicy('full', size, full),
            ofPolicy('none', 0, none),
            ofPolicy('partial', region, partial),
          ];
        },
      },
    };
  },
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
      Object.entries(rows).map(([latency, figures]) => ({ latency, ...figures })),
      { "The L-policy's best region": amount(optimal) },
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
