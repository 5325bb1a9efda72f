import { catalogueOf, classOf, meanOver, total, volumesOf, zipfShares } from '../catalogue.js';
import {
  type Attribution,
  ATTRIBUTIONS,
  envelope,
  queueBound,
  sharedSets,
  sizeBound,
  storeInUse,
  unsharedSet,
  type WorkingSet,
} from './formulas.js';
import { sum } from '../../support/collections.js';
import { oneOf, UsageError } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { parseAtLeastZero } from '../../support/units.js';
import { amount, show } from '../cells.js';
import type { ModelDefinition } from '../definition.js';
import { sharesIn } from '../figures.js';
import { type Measure, parseMeasure } from '../lengths.js';
import {
  objectsParameter,
  PARAMETERS,
  parseExponent,
  parseMagnitude,
  wholeFrom,
} from '../parameters.js';
import type { ModelSettings } from '../settings.js';

/** Arrays are by list. */
export interface SharingResult {
  objects: number;
  zipf: number[];
  size: number[];
  unit: Measure['unit'];
  lengths?: string;
  attribution: Attribution;
  rate: number[];
  ranks: number[];
  /** By list, then by position in `ranks`. */
  hit: number[][];
  hitRatio: number[];
  byteHitRatio: number[];
  /** If each list paid for every object in full. */
  hitRatioAlone: number[];
  /** In the list's own requests. */
  evictionTime: number[];
  /** Condition (15): every size is below this. */
  sizeBound: number;
  /** The mean part of the store that is in some list, if each list pays in full. */
  storeInUse: number;
  store?: number;
  /** The largest list that could be added to a store of that size. */
  room?: number;
  admit?: number;
  admitted?: boolean;
  burst?: number[];
  window?: number;
  envelope?: number[];
  bandwidth?: number;
  queueBound?: number;
}

function overbooking(
  settings: ModelSettings,
  { parseSize }: Measure,
  inUse: number,
): Partial<SharingResult> {
  settings.needs(['admit'], 'store');
  if (!settings.has('store')) return {};
  const store = settings.one('store', parseSize);
  const room = Math.max(0, store - inUse);
  if (!settings.has('admit')) return { store, room };
  const admit = settings.one('admit', parseSize);
  return { store, room, admit, admitted: admit <= room };
}

function traffic(settings: ModelSettings, rate: number[]): Partial<SharingResult> {
  settings.needs(['burst'], 'window', 'bandwidth');
  if (!settings.has('window') && !settings.has('bandwidth')) return {};
  const burst = settings.has('burst')
    ? settings.each('burst', rate.length, wholeFrom(0, 1e15))
    : rate.map(() => 1);
  const demands = rate.map((R, list) => ({ R, burst: burst[list] }));
  const result: Partial<SharingResult> = { burst };
  if (settings.has('window')) {
    const window = settings.one('window', parseAtLeastZero);
    Object.assign(result, { window, envelope: demands.map((each) => envelope(each, window)) });
  }
  if (!settings.has('bandwidth')) return result;
  const bandwidth = settings.one('bandwidth', parseMagnitude);
  if (bandwidth > sum(rate))
    return { ...result, bandwidth, queueBound: queueBound(demands, bandwidth) };
  throw new UsageError(
    `--bandwidth ${bandwidth} must be above the total --rate, ${sum(rate)}, or the queue has no bound.`,
  );
}

function checkSizes(size: number[], bound: number, { lengths }: Measure, objects: number): void {
  if (Math.max(...size) >= bound) {
    throw new UsageError(
      `--size ${size.join('/')} breaks condition (15): each list must be smaller than ` +
        `${Number(bound.toPrecision(7))}, the length of all objects over the number of lists.`,
    );
  }
  for (let rank = 0; rank < Math.min(objects, lengths.length); rank++) {
    if (lengths[rank] <= Math.min(...size)) continue;
    throw new UsageError(
      `--size ${size.join('/')}: every object must fit in every list, and one has ${lengths[rank]} bytes.`,
    );
  }
}

/** Each list's figure, or their range where that many would not fit in a row. */
function byList(values: number[], decimals?: number): string {
  if (values.length <= 4) return show(values, decimals);
  return `${show(Math.min(...values), decimals)} to ${show(Math.max(...values), decimals)}`;
}

export const sharingModel: ModelDefinition<SharingResult> = {
  summary: 'LRU lists that share objects in one store (Kesidis et al.)',
  examples: [
    '--objects 1000 --zipf 0.75/0.5/1 --size 8/8/8 --ranks 1,10',
    '--size 64 --store 256 --admit 64 --rate 100 --bandwidth 500',
  ],
  demand: { law: 'zipf', of: 'caches' },
  parameters: {
    objects: objectsParameter(1000),
    caches: PARAMETERS.caches,
    zipf: PARAMETERS.zipf,
    size: {
      value: 'size',
      help: 'of a list: objects, or bytes if they have lengths',
      default: '64',
    },
    lengths: PARAMETERS.lengths,
    attribution: {
      value: 'rule',
      help: "a list's part of an object: independent (8), jensen (12) or proportional (13)",
      default: 'independent',
    },
    ranks: PARAMETERS.ranks,
    store: { value: 'size', help: 'the physical store: report the room left for overbooking' },
    admit: { value: 'size', help: 'for --store: say whether a new list of this size is admitted' },
    rate: { value: 'rate', help: "a proxy's requests a second", default: '1' },
    window: { value: 'seconds', help: 'report the demand envelope (19) over this time' },
    bandwidth: { value: 'rate', help: 'requests served a second: report the bound on the queue' },
    burst: { value: 'count', help: "the envelope's simultaneous requests (default: 1)" },
  },
  solve(settings) {
    const objects = settings.objects();
    const caches = settings.caches(LIMITS.modelCaches);
    const zipf = settings.each('zipf', caches, parseExponent);
    const measure = parseMeasure(settings, objects);
    const { unit, lengths } = measure;
    const size = settings.each('size', caches, measure.parseSize);
    const rate = settings.each('rate', caches, parseMagnitude);
    const attribution = oneOf('--attribution', settings.text('attribution'), ATTRIBUTIONS);
    const ranks = settings.ranks(objects);
    const catalogue = catalogueOf(objects, 512, { alone: ranks });
    const volumes = volumesOf(catalogue, lengths);
    const bound = sizeBound(volumes, caches);
    checkSizes(size, bound, measure, objects);

    const lists = size.map((b, i) => ({ b, lambda: zipfShares(catalogue, zipf[i]) }));
    const sets = sharedSets(volumes, lists, attribution);
    const alone = lists.map((list) => unsharedSet(volumes, list));
    const ratios = (of: WorkingSet[], weights = catalogue.count): number[] =>
      of.map(({ h }, i) => meanOver(weights, lists[i].lambda, h));
    const [hitRatio, hitRatioAlone] = [ratios(sets), ratios(alone)];
    const inUse = storeInUse(volumes, alone);
    return {
      result: {
        ...{ objects, zipf, size, unit },
        ...(measure.law !== '' && { lengths: measure.law }),
        ...{ attribution, rate, ranks },
        hit: sets.map(({ h }) => ranks.map((rank) => h[classOf(catalogue, rank)])),
        hitRatio,
        byteHitRatio: ratios(sets, volumes),
        hitRatioAlone,
        evictionTime: sets.map(({ t }) => t),
        sizeBound: bound,
        storeInUse: inUse,
        ...overbooking(settings, measure, inUse),
        ...traffic(settings, rate),
      },
      check: {
        workload: 'zipf',
        generate: { caches, objects, skew: zipf.join('/'), rate: rate.join('/') },
        replay: { size: size.join('/'), policy: 'shared,shared:charge=full' },
        places: sum(sets.map(({ h }) => total(catalogue.count, (k) => h[k]))),
        lengths,
        figures: (runs) =>
          [hitRatio, hitRatioAlone].flatMap((hits, run) =>
            hits.map((model, list) => ({
              figure: `list ${list + 1} hit${run === 0 ? '' : ' alone'}`,
              model,
              replay: sharesIn(runs[run].caches[list].requests).local,
            })),
          ),
      },
    };
  },
  sections: ({ hit, ranks, unit, ...result }) => [
    result.hitRatio.map((ratio, list) => ({
      list: String(list + 1),
      'hit ratio': ratio,
      ...(unit === 'bytes' && { 'by bytes': result.byteHitRatio[list] }),
      alone: result.hitRatioAlone[list],
      'eviction time': amount(result.evictionTime[list]),
      ...(result.envelope && { envelope: amount(result.envelope[list]) }),
    })),
    ranks.map((rank, i) => ({
      'hit at rank': String(rank),
      ...Object.fromEntries(hit.map((own, list) => [`list ${list + 1}`, own[i]])),
    })),
    {
      'Each list must be smaller than': amount(result.sizeBound),
      'Store in use if lists pay in full': amount(result.storeInUse),
      'Room for another list': amount(result.room),
      'The new list is admitted': result.admitted,
      'Most requests in the queue': amount(result.queueBound),
    },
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
