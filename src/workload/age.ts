// The request process of Hosanagar and Tan (2012): at each cache, an object last requested x ago is
// requested at the rate 1 / (alpha x + beta). All objects are alike, so recency is all that counts.
import { requireMemory } from '../support/columns.js';
import { Heaps } from '../support/heaps.js';
import type { Random } from '../support/random.js';
import type { SyntheticRequest } from './squid-log.js';
import { requestsOf, type Streams } from './streams.js';

/** Beta follows from a cache's rate, which is (1 − alpha) × objects ÷ beta: the paper's (3). */
export function ageDependent(
  streams: Streams,
  alphas: readonly number[],
  random: Random,
): Iterable<SyntheticRequest> {
  const { objects, rates } = streams;
  /** A wait whose chance of passing x is (1 + alpha x / beta) ^ (−weight / alpha). */
  const wait = (cache: number, weight: number): number => {
    const alpha = alphas[cache];
    const beta = ((1 - alpha) * objects) / rates[cache];
    const exponential = -Math.log(1 - random.next()) / weight;
    return beta * (alpha === 0 ? exponential : Math.expm1(alpha * exponential) / alpha);
  };

  // The first waits follow the stationary law of ages, the paper's (2), so the start has no burst.
  const pairs = rates.length * objects;
  requireMemory(32 * pairs, 'Give fewer --objects.');
  const due = new Heaps(1);
  due.grow(pairs);
  for (let pair = 0; pair < pairs; pair++) {
    const cache = Math.floor(pair / objects);
    due.add(0, pair, wait(cache, 1 - alphas[cache]));
  }
  return requestsOf(
    streams,
    random,
    () => random.below(objects),
    () => {
      const pair = due.least(0);
      const [seconds, cache] = [due.keyOf(pair), Math.floor(pair / objects)];
      due.update(0, pair, seconds + wait(cache, 1));
      return { seconds, cache, object: pair % objects };
    },
  );
}
