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

/**
 * The factor that turns rates into chances of taking the next place. It is 1 ÷ the miss rate, unless
 * that gives some objects a chance above 1: those get 1, and the others share what is left.
 */
function scaleOfPlace(count: Float64Array, rates: Float64Array, miss: Float64Array): number {
  for (let scale = 0; ;) {
    let [certain, missRate, top] = [0, 0, 0];
    for (let i = 0; i < miss.length; i++) {
      if (miss[i] === 0) continue;
      if (rates[i] * scale >= 1) certain += count[i] * miss[i];
      else {
        missRate += count[i] * miss[i] * rates[i];
        if (rates[i] > top) top = rates[i];
      }
    }
    if (missRate === 0) return scale;
    scale = Math.max(scale, (1 - certain) / missRate);
    if (top * scale < 1) return scale;
  }
}

/** Past this depth one place changes little, and the recursion is followed in its continuous limit. */
export const PLACES_ONE_BY_ONE = 1000;

/**
 * Dan and Towsley (1990): each place of the stack goes to an object in proportion to its rate and
 * to its chance of not being higher up. Returns the chances of a miss.
 */
export function danTowsley(count: Float64Array, rates: Float64Array, places: number): Float64Array {
  if (places >= total(count, (i) => Number(rates[i] > 0))) return che(count, rates, places).miss;
  const miss = new Float64Array(count.length).fill(1);
  for (let place = 0; place < Math.min(places, PLACES_ONE_BY_ONE); place++) {
    const scale = scaleOfPlace(count, rates, miss);
    for (let i = 0; i < miss.length; i++) miss[i] *= Math.max(0, 1 - rates[i] * scale);
  }
  if (places <= PLACES_ONE_BY_ONE) return miss;
  const absent = count.map((n, i) => n * miss[i]);
  const deeper = che(absent, rates, places - PLACES_ONE_BY_ONE).miss;
  return miss.map((chance, i) => chance * deeper[i]);
}
