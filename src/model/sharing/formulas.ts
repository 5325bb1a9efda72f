// LRU lists that split the length of each object they share (Kesidis et al., section IV).
import { sum } from '../../support/collections.js';
import { total } from '../catalogue.js';
import { che } from '../lru-approximations.js';
import { notConverged, reach } from '../numeric.js';

/** The part of an object's length that a list pays for: (8), (12) or (13). */
export const ATTRIBUTIONS = ['independent', 'jensen', 'proportional'] as const;
export type Attribution = (typeof ATTRIBUTIONS)[number];

export interface List {
  b: number;
  /** By class. */
  lambda: Float64Array;
}

export interface WorkingSet {
  t: number;
  /** By class, the chance of a hit: (6). */
  h: Float64Array;
}

function workingSet({ lambda }: List, t: number): WorkingSet {
  return { t, h: lambda.map((rate) => -Math.expm1(-rate * t)) };
}

/** (5): a list that pays for every object in full. It must be smaller than all objects together. */
export function unsharedSet(volumes: Float64Array, list: List): WorkingSet {
  return workingSet(list, che(volumes, list.lambda, list.b).time);
}

/** E[1 ÷ (1 + Σ Z)] of (8), from the law of the number of other holders. */
function meanPart(others: readonly WorkingSet[], k: number, law: Float64Array): number {
  law[0] = 1;
  for (let j = 0; j < others.length; j++) {
    const h = others[j].h[k];
    law[j + 1] = law[j] * h;
    for (let z = j; z > 0; z--) law[z] += (law[z - 1] - law[z]) * h;
    law[0] *= 1 - h;
  }
  return total(law, (z) => 1 / (1 + z));
}

/** The right side of (7) as a function of the list's own eviction time. */
function charge(
  volumes: Float64Array,
  { lambda }: List,
  others: readonly WorkingSet[],
  attribution: Attribution,
): (t: number) => number {
  const law = new Float64Array(others.length + 1);
  const holders = volumes.map((_, k) => others.reduce((all, { h }) => all + h[k], 0));
  if (attribution === 'proportional') {
    return (t) =>
      total(volumes, (k) => {
        const h = -Math.expm1(-lambda[k] * t);
        return h === 0 ? 0 : (h * h) / (h + holders[k]);
      });
  }
  const paid = volumes.map((volume, k) =>
    attribution === 'jensen' ? volume / (1 + holders[k]) : volume * meanPart(others, k, law),
  );
  return (t) => total(paid, (k) => -Math.expm1(-lambda[k] * t));
}

/** (15): every list must be smaller than this, or (7) may have no solution. */
export function sizeBound(volumes: Float64Array, lists: number): number {
  return sum(volumes) / lists;
}

/**
 * Solves (7), one list at a time. A longer time in one list only makes objects cheaper for the
 * others, so from the unshared times the rounds rise steadily to the solution.
 */
export function sharedSets(
  volumes: Float64Array,
  lists: readonly List[],
  attribution: Attribution,
  rounds = 1000,
): WorkingSet[] {
  const what = 'The working-set approximation';
  const sets = lists.map((list) => unsharedSet(volumes, list));
  for (let round = 0; round < rounds; round++) {
    let change = 0;
    lists.forEach((list, i) => {
      const paid = charge(volumes, list, sets.toSpliced(i, 1), attribution);
      const t = reach(what, paid, list.b, sets[i].t);
      change = Math.max(change, Math.abs(t / sets[i].t - 1));
      sets[i] = workingSet(list, t);
    });
    if (change < 1e-10) return sets;
  }
  throw notConverged(what, `it still moved after ${rounds} rounds. Try a smaller --size`);
}

/** IV-C: the mean length of the objects that are in at least one list. */
export function storeInUse(volumes: Float64Array, sets: readonly WorkingSet[]): number {
  return total(volumes, (k) => 1 - sets.reduce((nowhere, { h }) => nowhere * (1 - h[k]), 1));
}

/** A proxy's Poisson demand: g(0) and R. */
export interface PoissonDemand {
  burst: number;
  R: number;
}

/** (19): the requests admitted in a time t. */
export function envelope({ burst, R }: PoissonDemand, t: number): number {
  return burst + t * R + 3 * Math.sqrt(t * R);
}

/** Section VI: the most of Σ g(t) − Ct, which is a parabola in √t. It needs C > Σ R. */
export function queueBound(demands: readonly PoissonDemand[], C: number): number {
  const of = (term: (demand: PoissonDemand) => number): number => sum(demands.map(term));
  const spread = of(({ R }) => 3 * Math.sqrt(R));
  return of(({ burst }) => burst) + spread ** 2 / (4 * (C - of(({ R }) => R)));
}
