// Independent requests: each cache's client asks at Poisson times, and draws a rank from a fixed law.
import { distinct } from '../support/collections.js';
import { firstIndex, requireMemory } from '../support/columns.js';
import type { Random } from '../support/random.js';
import type { SyntheticRequest } from './squid-log.js';
import { requestsOf, type Streams } from './streams.js';

export interface Popularity {
  /** The weight of a rank, counted from 1, under a skew. */
  law: (rank: number, skew: number) => number;
  // By cache
  skews: number[];
  /** Rank 1 is object offset + 1, and the ranks wrap round. */
  offsets: number[];
}

export const zipfLaw: Popularity['law'] = (rank, exponent) => rank ** -exponent;
export const geometricLaw: Popularity['law'] = (rank, ratio) => ratio ** (rank - 1);

/** Draws an index with a chance in proportion to its weight. */
function sampler(count: number, weightOf: (index: number) => number, random: Random): () => number {
  requireMemory(8 * count, 'Give fewer --objects.');
  let total = 0;
  const reached = new Float64Array(count).map((_, index) => (total += weightOf(index)));
  return () => {
    const target = random.next() * total;
    return firstIndex(reached, (weight) => weight > target);
  };
}

export function independent(
  streams: Streams,
  { law, skews, offsets }: Popularity,
  random: Random,
): Iterable<SyntheticRequest> {
  const { objects, rates } = streams;
  const usedSkews = distinct(skews);
  const ranks = usedSkews.map((skew) => sampler(objects, (i) => law(i + 1, skew), random));
  const rankAt = skews.map((skew) => ranks[usedSkews.indexOf(skew)]);
  const objectAt = (cache: number): number => (rankAt[cache]() + offsets[cache]) % objects;
  const nextCache = sampler(rates.length, (cache) => rates[cache], random);
  const totalRate = rates.reduce((a, b) => a + b);
  let seconds = 0;
  return requestsOf(streams, random, objectAt, () => {
    seconds -= Math.log(1 - random.next()) / totalRate;
    const cache = nextCache();
    return { seconds, cache, object: objectAt(cache) };
  });
}
