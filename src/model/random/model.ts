import {
  type Catalogue,
  catalogueOf,
  classOf,
  fineCatalogue,
  geometricShares,
  meanOver,
  total,
  zipfShares,
} from '../catalogue.js';
import {
  geometricClosedForm,
  lruAsymptote,
  randomAsymptote,
  rankAsymptote,
  zipfClosedForm,
} from './asymptotes.js';
import { LEVEL_RULES, type LevelCache, missesAlong } from './formulas.js';
import { totalOf } from '../../replay/metrics.js';
import { sum } from '../../support/collections.js';
import { oneOf, UsageError } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { perCache } from '../../support/lists.js';
import { formatCount } from '../../support/text.js';
import type { CheckPlan, ModelDefinition } from '../definition.js';
import {
  objectsParameter,
  PARAMETERS,
  parseCount,
  parseExponent,
  parseOpenShare,
  wholeFrom,
} from '../parameters.js';
import type { ModelSettings } from '../settings.js';

export interface LevelResult {
  /** The share of all requests that miss this level and those below. */
  miss: number;
  /** The share of the requests that reach it; null if none does. */
  localMiss: number | null;
  missByRank: number[];
  /** For large caches and a Zipf exponent above 1; null where the paper has no formula. */
  asymptote: number | null;
  asymptoteByRank: number[] | null;
}

export interface RandomResult extends Omit<LevelResult, 'localMiss'> {
  objects: number;
  /** One of the two is null. */
  zipf: number | null;
  geometric: number | null;
  /** By level, from the clients up. */
  size: number[];
  evict: string[];
  fanout: number;
  ranks: number[];
  /** For one random cache and an endless catalogue, where the paper has one. */
  closedForm: number | null;
  /** For one cache: the asymptote if it were LRU. */
  lruAsymptote: number | null;
  levels: LevelResult[];
}

interface Popularity {
  zipf: number | null;
  geometric: number | null;
  catalogue: Catalogue;
  shares: Float64Array;
}

function popularity(settings: ModelSettings, objects: number, ranks: number[]): Popularity {
  if (!settings.has('geometric')) {
    const zipf = settings.one('zipf', parseExponent);
    const catalogue = fineCatalogue(objects, ranks);
    return { zipf, geometric: null, catalogue, shares: zipfShares(catalogue, zipf) };
  }
  const geometric = settings.one('geometric', parseOpenShare);
  if (objects > LIMITS.geometricObjects) {
    throw new UsageError(
      `--geometric takes at most ${formatCount(LIMITS.geometricObjects)} --objects.`,
    );
  }
  const catalogue = catalogueOf(objects, Infinity);
  return { zipf: null, geometric, catalogue, shares: geometricShares(catalogue, geometric) };
}

function parseLevels(settings: ModelSettings, objects: number): LevelCache[] {
  const rules = settings.slashed('evict', (option, text) => oneOf(option, text, LEVEL_RULES));
  const given = settings.slashed('size', parseCount);
  const sizes = perCache('--size', given, given.length > 1 ? given.length : rules.length);
  if (sizes.length > LIMITS.modelLevels)
    throw new UsageError(`--size takes ${LIMITS.modelLevels} levels at most.`);
  if (Math.max(...sizes) > objects) {
    throw new UsageError(`--size ${sizes.join('/')} is more than --objects (${objects}).`);
  }
  return perCache('--evict', rules, sizes.length).map((evict, i) => ({ size: sizes[i], evict }));
}

/** The paper gives no mean for a mixed tandem, so that is its per-object formula over the catalogue. */
function asymptotes(
  { zipf, catalogue, shares }: Popularity,
  levels: LevelCache[],
  ranks: number[],
): Pick<LevelResult, 'asymptote' | 'asymptoteByRank'> {
  const ofRank = zipf !== null && zipf > 1 ? rankAsymptote(zipf, levels) : null;
  if (zipf === null || ofRank === null) return { asymptote: null, asymptoteByRank: null };
  const { first, count } = catalogue;
  const sizes = levels.map(({ size }) => size);
  const mean = (): number => {
    if (levels.every(({ evict }) => evict !== 'lru')) return randomAsymptote(zipf, sizes);
    if (levels.length === 1) return lruAsymptote(zipf, sizes[0]);
    return total(count, (i) => shares[i] * ofRank(first[i] + (count[i] - 1) / 2));
  };
  return { asymptote: mean(), asymptoteByRank: ranks.map(ofRank) };
}

function closedForm(
  { zipf, geometric }: Popularity,
  [level, ...above]: LevelCache[],
): number | null {
  if (above.length > 0 || level.evict === 'lru') return null;
  if (geometric !== null) return geometricClosedForm(geometric, level.size);
  return zipf === null ? null : zipfClosedForm(zipf, level.size);
}

function checkOf(result: RandomResult): CheckPlan {
  const { objects, zipf, geometric, size, evict, fanout, levels } = result;
  const upper = (values: (string | number)[]): string => values.slice(1).join('/');
  const tree = `tree:fanout=${upper(size.map(() => fanout))}:size=${upper(size)}:evict=${upper(evict)}`;
  return {
    workload: zipf === null ? 'geometric' : 'zipf',
    generate: { caches: fanout ** (size.length - 1), objects, skew: zipf ?? geometric ?? 0 },
    replay: { size: size[0], evict: evict[0], policy: size.length > 1 ? tree : 'isolated' },
    places: sum(size.map((places, level) => places * fanout ** (size.length - 1 - level))),
    figures([run]) {
      const hits = run.levels?.map((level) => level.hits) ?? [run.requests.local];
      return levels.map(({ miss }, level) => ({
        figure: size.length > 1 ? `miss after level ${level + 1}` : 'miss',
        model: miss,
        replay: 1 - sum(hits.slice(0, level + 1)) / totalOf(run.requests),
      }));
    },
  };
}

export const randomModel: ModelDefinition<RandomResult> = {
  summary: 'random or FIFO eviction in one cache, a line or a tree (Gallo et al.)',
  examples: [
    '--objects 20000 --zipf 1.7 --size 25',
    '--size 25/50 --evict lru/random --fanout 2 --check',
  ],
  demand: { law: 'zipf', of: 'log' },
  parameters: {
    objects: objectsParameter(20_000),
    zipf: { ...PARAMETERS.zipf, default: '1.7' },
    geometric: { value: 'ratio', help: 'in place of --zipf: rank r has the weight ratio^r' },
    size: { value: 'objects', help: 'a slash adds a level above', default: '25' },
    evict: { value: 'rule', help: `by level: ${LEVEL_RULES.join(', ')}`, default: 'random' },
    fanout: { value: 'count', help: 'children a parent; 1 is a line', default: '1' },
    ranks: PARAMETERS.ranks,
  },
  solve(settings) {
    const objects = settings.objects();
    const given = parseLevels(settings, objects);
    const fanout = settings.one('fanout', wholeFrom(1, LIMITS.modelFanout));
    const ranks = settings.ranks(objects);
    const law = popularity(settings, objects, ranks);
    const { zipf, geometric, catalogue, shares } = law;
    let reaching = 1;
    const levels = missesAlong(catalogue.count, shares, given).map((misses, level) => {
      const miss = meanOver(catalogue.count, shares, misses);
      const localMiss = reaching > 0 ? miss / reaching : null;
      reaching = miss;
      const missByRank = ranks.map((rank) => misses[classOf(catalogue, rank)]);
      return { miss, localMiss, missByRank, ...asymptotes(law, given.slice(0, level + 1), ranks) };
    });
    const { miss, missByRank, asymptote, asymptoteByRank } = levels[levels.length - 1];
    const size = given.map((level) => level.size);
    const result = {
      ...{ objects, zipf, geometric, size, evict: given.map(({ evict }) => evict), fanout, ranks },
      ...{ miss, missByRank, asymptote, asymptoteByRank },
      closedForm: closedForm(law, given),
      lruAsymptote:
        zipf !== null && zipf > 1 && size.length === 1 ? lruAsymptote(zipf, size[0]) : null,
      levels,
    };
    return { result, check: checkOf(result) };
  },
  sections: ({ levels, ranks, missByRank, asymptoteByRank, ...result }) => [
    {
      'Miss ratio': result.miss,
      'Closed form, endless catalogue': result.closedForm,
      'Asymptote for large caches': result.asymptote,
      'The same under LRU': result.lruAsymptote,
    },
    levels.length > 1 &&
      levels.map(({ miss, localMiss, asymptote }, level) => ({
        level: String(level + 1),
        'miss here': localMiss,
        'miss so far': miss,
        asymptote,
      })),
    ranks.map((rank, i) => ({
      rank: String(rank),
      miss: missByRank[i],
      asymptote: asymptoteByRank?.[i],
    })),
  ],
  headline: ({ miss, closedForm, asymptote, lruAsymptote }) => ({
    miss,
    'closed form': closedForm,
    asymptote,
    'LRU asymptote': lruAsymptote,
  }),
};
