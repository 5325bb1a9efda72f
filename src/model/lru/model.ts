import { classOf, fineCatalogue, total, volumesOf, zipfShares } from '../catalogue.js';
import { che } from '../lru-approximations.js';
import { amount } from '../cells.js';
import type { ModelDefinition } from '../definition.js';
import { sharesIn } from '../figures.js';
import { type Measure, parseMeasure } from '../lengths.js';
import { objectsParameter, PARAMETERS, parseExponent } from '../parameters.js';

export interface LruResult {
  objects: number;
  zipf: number;
  size: number;
  unit: Measure['unit'];
  lengths?: string;
  ranks: number[];
  miss: number;
  byteMiss: number;
  missByRank: number[];
  /** The requests after which an unused object is evicted; null if everything fits. */
  evictionTime: number | null;
}

export const lruModel: ModelDefinition<LruResult> = {
  summary: "one LRU cache, by Che's approximation",
  examples: ['--objects 1e6 --zipf 0.8 --size 1000,10000', '--lengths lognormal --size 16MB'],
  demand: { law: 'zipf', of: 'log' },
  parameters: {
    objects: objectsParameter(10_000),
    zipf: PARAMETERS.zipf,
    size: { value: 'size', help: 'objects, or bytes if the objects have lengths', default: '500' },
    lengths: PARAMETERS.lengths,
    ranks: PARAMETERS.ranks,
  },
  solve(settings) {
    const objects = settings.objects();
    const zipf = settings.one('zipf', parseExponent);
    const { unit, law, lengths, parseSize } = parseMeasure(settings, objects);
    const size = settings.one('size', parseSize);
    const ranks = settings.ranks(objects);
    const catalogue = fineCatalogue(objects, ranks);
    const shares = zipfShares(catalogue, zipf);

    // An object larger than the cache is never stored.
    const volumes = volumesOf(catalogue, lengths);
    const fitting = volumesOf(catalogue, lengths, (length) => Number(length <= size));
    const storable = volumesOf(catalogue, lengths, (length) => (length <= size ? length : 0));
    const { time, miss: absent } = che(storable, shares, size);
    const missed = (all: Float64Array, part: Float64Array, i: number): number =>
      all[i] - part[i] + part[i] * absent[i];
    const miss = total(shares, (i) => missed(catalogue.count, fitting, i));
    const byteMiss =
      total(shares, (i) => missed(volumes, storable, i)) / total(shares, (i) => volumes[i]);
    return {
      result: {
        ...{ objects, zipf, size, unit },
        ...(law !== '' && { lengths: law }),
        ...{ ranks, miss, byteMiss },
        missByRank: ranks.map((rank) => missed(catalogue.count, fitting, classOf(catalogue, rank))),
        evictionTime: Number.isFinite(time) ? time : null,
      },
      check: {
        workload: 'zipf',
        generate: { caches: 1, objects, skew: zipf },
        replay: { size, policy: 'isolated' },
        places: total(fitting, (i) => 1 - absent[i]),
        lengths,
        figures: ([{ requests, bytes }]) => [
          { figure: 'miss', model: miss, replay: sharesIn(requests).origin },
          ...(unit === 'bytes'
            ? [{ figure: 'byte miss', model: byteMiss, replay: sharesIn(bytes).origin }]
            : []),
        ],
      },
    };
  },
  sections: ({ miss, byteMiss, unit, evictionTime, ranks, missByRank }) => [
    {
      'Miss ratio': miss,
      'Byte miss ratio': unit === 'bytes' ? byteMiss : null,
      'Eviction time, in requests': amount(evictionTime),
    },
    ranks.map((rank, i) => ({ rank: String(rank), miss: missByRank[i] })),
  ],
  headline: ({ miss, byteMiss, unit, evictionTime }) => ({
    miss,
    ...(unit === 'bytes' && { 'byte miss': byteMiss }),
    'eviction time': amount(evictionTime),
  }),
};
