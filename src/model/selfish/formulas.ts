// A group of LRU caches in which serving a peer counts as a use (Laoutaris et al., section 4).
// The costs t_l, t_r and t_s are 0, D and 1.
import { sum } from '../../support/collections.js';
import { total } from '../catalogue.js';
import type { Shares } from '../figures.js';
import { danTowsley, PLACES_ONE_BY_ONE } from '../lru-approximations.js';
import { harmonic, notConverged, powerIntegral } from '../numeric.js';

export interface Node {
  C: number;
  lambda: number;
  /** By class. */
  p: Float64Array;
}

/** π for each node, by class. */
export type Holdings = Float64Array[];

function lru(count: Float64Array, demand: Float64Array, C: number): Float64Array {
  return danTowsley(count, demand, C).map((miss) => 1 - miss);
}

export function holdingsAlone(count: Float64Array, nodes: readonly Node[]): Holdings {
  return nodes.map(({ p, C }) => lru(count, p, C));
}

/** The numerator of (7) for each node: its own requests, and the peers' misses that it serves. */
function demands(nodes: readonly Node[], pi: Holdings): Float64Array[] {
  const result = nodes.map(({ p, lambda }) => p.map((share) => lambda * share));
  nodes.forEach(({ p, lambda }, from) => {
    for (let i = 0; i < p.length; i++) {
      let helpers = 0;
      for (let j = 0; j < pi.length; j++) if (j !== from) helpers += pi[j][i];
      if (helpers === 0) continue;
      const missed = lambda * p[i] * (1 - pi[from][i]);
      for (let j = 0; j < pi.length; j++) {
        if (j !== from) result[j][i] += missed * pi[j][i] * (pi[j][i] / helpers);
      }
    }
  });
  return result;
}

/** p* of (7) for each node. */
export function demandsInGroup(
  count: Float64Array,
  nodes: readonly Node[],
  pi: Holdings,
): Float64Array[] {
  return demands(nodes, pi).map((demand) => {
    const all = total(count, (i) => demand[i]);
    return demand.map((rate) => rate / all);
  });
}

/** Most groups settle in dozens of rounds. A node swamped by its peers' misses takes thousands. */
function affordableRounds(count: Float64Array, nodes: readonly Node[]): number {
  const work = count.length * sum(nodes.map(({ C }) => Math.min(C, PLACES_ONE_BY_ONE)));
  return Math.max(500, Math.min(100_000, Math.round(4e9 / work)));
}

/** The fixed point of section 4.2. Steps are shortened while successive ones point against each other. */
export function holdingsInGroup(
  count: Float64Array,
  nodes: readonly Node[],
  rounds = affordableRounds(count, nodes),
): Holdings {
  let pi = holdingsAlone(count, nodes);
  let previous: Float64Array[] = pi.map((chances) => chances.map(() => 0));
  let stride = 1;
  for (let round = 0; round < rounds; round++) {
    const steps = demands(nodes, pi).map((demand, j) =>
      lru(count, demand, nodes[j].C).map((chance, i) => chance - pi[j][i]),
    );
    if (steps.every((step) => step.every((change) => Math.abs(change) < 1e-8))) return pi;
    const agreement = steps.reduce((all, step, j) => all + total(step, (i) => previous[j][i]), 0);
    stride = agreement < 0 ? stride * 0.7 : Math.min(1, stride * 1.1);
    pi = pi.map((chances, j) => chances.map((chance, i) => chance + stride * steps[j][i]));
    previous = steps;
  }
  throw notConverged("The group's fixed point", `it still moved after ${rounds} rounds`);
}

/** The three terms of (6) for node j, given by class the chance that an object is in no cache. */
export function sharesOf(
  count: Float64Array,
  { p }: Node,
  own: Float64Array,
  nowhere: Float64Array,
): Shares {
  return {
    local: total(count, (i) => p[i] * own[i]),
    peer: total(count, (i) => p[i] * Math.max(0, 1 - own[i] - nowhere[i])),
    origin: total(count, (i) => p[i] * nowhere[i]),
  };
}

/** (6) takes the caches' contents to be independent. */
export function inNoCache(pi: Holdings): Float64Array {
  return pi[0].map((_, i) => pi.reduce((chance, held) => chance * (1 - held[i]), 1));
}

/** Section 4.1: a quiet node j beside an overactive node n. */
export interface UnequalPair {
  N: number;
  a: number;
  Cj: number;
  Cn: number;
  /** The share of n's misses that reach j. */
  f: number;
}

/** The λn ÷ λj that displaces k of j's objects. For k = 1 it is (1). */
export function imbalanceToDisplace({ a, Cj, Cn, f }: UnequalPair, k: number): number {
  return (((Cn + k) / (Cj - k + 1)) ** a - ((Cn + k) / (Cj + k)) ** a) / f;
}

/** (3) */
export function approximateThreshold({ a, Cj, Cn, f }: UnequalPair): number {
  return (a / (f * Cj)) * (Cn / Cj) ** a;
}

/** How many of j's objects a given λn ÷ λj displaces. */
export function displacedBy(pair: UnequalPair, imbalance: number): number {
  const { N, Cj, Cn } = pair;
  let [low, high] = [0, Math.min(Cj, N - Math.max(Cj, Cn))];
  while (low < high) {
    const k = Math.ceil((low + high) / 2);
    if (imbalanceToDisplace(pair, k) <= imbalance) low = k;
    else high = k - 1;
  }
  return low;
}

/** (4): the share of j's requests that are no longer local. */
export function loss({ N, a, Cj }: UnequalPair, k: number): number {
  const H = (n: number): number => harmonic(n, a);
  return Math.max(0, 2 * H(Cj) - H(Cj - k) - H(Cj + k)) / H(N);
}

/** (5). Null if every object is displaced, since its integral stands for no sum below rank 1. */
export function approximateLoss({ N, a, Cj }: UnequalPair, k: number): number | null {
  if (k === Cj) return null;
  return (powerIntegral(Cj - k, Cj, a) - powerIntegral(Cj, Cj + k, a)) / harmonic(N, a);
}
