// One LRU cache under independent requests.
import { total } from './catalogue.js';
import { reach } from './numeric.js';

export interface Occupancy {
  /** How long an object stays without a request; infinite if everything fits. */
  time: number;
  /** By class, the chance that an object is absent. */
  miss: Float64Array;
}

/** Che, Tung and Wang (2002): an object is held if it was requested within a time that fills the cache. */
export function che(volumes: Float64Array, rates: Float64Array, capacity: number): Occupancy {
  if (capacity >= total(volumes, (i) => Number(rates[i] > 0))) {
    return { time: Infinity, miss: rates.map((rate) => Number(rate === 0)) };
  }
  const held = (t: number): number => total(volumes, (i) => -Math.expm1(-rates[i] * t));
  const guess = capacity / total(volumes, (i) => rates[i]);
  const time = capacity === 0 ? 0 : reach("Che's approximation", held, capacity, guess);
  return { time, miss: rates.map((rate) => Math.exp(-rate * time)) };
}

/** Past this depth one place changes little, and the recursion is followed in its continuous limit. */
const PLACES_ONE_BY_ONE = 1000;

/**
 * Dan and Towsley (1990): each place of the stack goes to an object in proportion to its rate and
 * to its chance of not being higher up. Returns the chances of a miss.
 */
export function danTowsley(count: Float64Array, rates: Float64Array, places: number): Float64Array {
  if (places >= total(count, (i) => Number(rates[i] > 0))) return che(count, rates, places).miss;
  const miss = new Float64Array(count.length).fill(1);
  let missRate = total(count, (i) => rates[i]);
  for (let place = 0; place < Math.min(places, PLACES_ONE_BY_ONE) && missRate > 0; place++) {
    const scale = 1 / missRate;
    missRate = 0;
    for (let i = 0; i < miss.length; i++) {
      // A very popular object's chances can add up to more than 1, so they are cut off there.
      const left = miss[i] * (1 - rates[i] * scale);
      miss[i] = left > 1e-100 ? left : 0;
      missRate += count[i] * rates[i] * miss[i];
    }
  }
  if (places <= PLACES_ONE_BY_ONE) return miss;
  const absent = count.map((n, i) => n * miss[i]);
  const deeper = che(absent, rates, places - PLACES_ONE_BY_ONE).miss;
  return miss.map((chance, i) => chance * deeper[i]);
}
