// Fixed placements, to compare caching with (Laoutaris et al., section 5.5).
import { indices, sum } from '../../support/collections.js';
import type { Shares } from '../figures.js';
import { type Node, sharesOf } from './formulas.js';

/** Greedy local: each node holds the objects that its own clients request most. */
export function greedyReplication(count: Float64Array, nodes: readonly Node[]): Shares[] {
  const held = nodes.map(({ p, C }) => {
    const part = new Float64Array(count.length);
    let room = C;
    for (const i of indices(count.length).sort((a, b) => p[b] - p[a])) {
      const taken = Math.min(room, count[i]);
      part[i] = taken / count[i];
      room -= taken;
    }
    return part;
  });
  // Within a class, every node starts from the same end.
  const nowhere = count.map((_, i) => 1 - Math.max(...held.map((part) => part[i])));
  return nodes.map((node, j) => sharesOf(count, node, held[j], nowhere));
}

/** A node takes objects of a class: from the node `from`, or as new copies if that is −1. */
interface Move {
  gain: number;
  class: number;
  from: number;
}

/** Gains are whole numbers up to this, so that their sums are exact and no cycle seems to gain. */
const GAIN_SCALE = 2 ** 46;

/**
 * The socially optimal placement. A copy saves its node's clients D, and an object's first copy also
 * saves everyone 1 − D. That is a transportation problem, which is solved by successive best paths:
 * a node takes an object from another, which makes up for it, and so on until one adds a new copy.
 */
export function optimalReplication(
  count: Float64Array,
  nodes: readonly Node[],
  D: number,
): Shares[] {
  const scale = GAIN_SCALE / sum(nodes.map(({ lambda }) => lambda));
  const own = nodes.map(({ p, lambda }) =>
    p.map((share) => Math.round(scale * lambda * share * D)),
  );
  const common = count.map((_, i) =>
    Math.round(scale * (1 - D) * sum(nodes.map(({ p, lambda }) => lambda * p[i]))),
  );
  const copies = nodes.map(() => new Float64Array(count.length));
  const uncovered = count.slice();

  const bestMove = (j: number, from: number): Move => {
    const move = { gain: -Infinity, class: 0, from };
    for (let i = 0; i < count.length; i++) {
      if (copies[j][i] === count[i] || (from >= 0 && copies[from][i] === 0)) continue;
      const gain = own[j][i] + (from >= 0 ? -own[from][i] : uncovered[i] > 0 ? common[i] : 0);
      if (gain > move.gain) [move.gain, move.class] = [gain, i];
    }
    return move;
  };

  /** Bellman and Ford: each node's first move on its best path, with the whole path's gain. */
  const bestPaths = (active: readonly number[]): Move[] => {
    const paths = active.map((j) => bestMove(j, -1));
    const takings = active.map((j) => active.filter((k) => k !== j).map((k) => bestMove(j, k)));
    for (let pass = 1; pass < active.length; pass++) {
      for (const j of active) {
        for (const move of takings[j]) {
          const gain = move.gain + paths[move.from].gain;
          if (gain > paths[j].gain) paths[j] = { ...move, gain };
        }
      }
    }
    return paths;
  };

  nodes.forEach(({ C }, filling) => {
    for (let room = C; room > 0;) {
      const paths = bestPaths(indices(filling + 1));
      const route = [filling];
      for (let j = paths[filling].from; j >= 0; j = paths[j].from) route.push(j);
      const limits = route.map((j) => {
        const { class: i, from } = paths[j];
        const supply = from >= 0 ? copies[from][i] : uncovered[i] || Infinity;
        return Math.min(supply, count[i] - copies[j][i]);
      });
      const amount = Math.min(room, ...limits);
      for (const j of route) {
        const { class: i, from } = paths[j];
        copies[j][i] += amount;
        if (from >= 0) copies[from][i] -= amount;
        else uncovered[i] = Math.max(0, uncovered[i] - amount);
      }
      room -= amount;
    }
  });

  const perObject = (amounts: Float64Array): Float64Array => amounts.map((n, i) => n / count[i]);
  return nodes.map((node, j) => sharesOf(count, node, perObject(copies[j]), perObject(uncovered)));
}
