// Two-player games whose answers can be worked out on paper.
import { expect, test } from 'vitest';
import { countSubstitutes, summarise, walk } from '../../../src/study/table4/search/equilibrium.js';
import { Landscape } from '../../../src/study/table4/search/landscape.js';

/** `costs` gives each cache's origin time, out of 100. */
async function play(steps, costs, starts) {
  const evaluate = async (vectors) =>
    Float64Array.from(vectors.flatMap((v) => costs(...v).flatMap((cost) => [0, cost])));
  const landscape = new Landscape(steps, [100, 100], evaluate, 8);
  const walks = await Promise.all(starts.map((start) => walk(landscape, start, 0)));
  return summarise(landscape, walks, 0);
}

test('a cache stays put on a tie', async () => {
  const { point, regret } = await play(4, () => [5, 5], [[3, 2]]);
  expect([point.levels, regret]).toEqual([[3, 2], 0]);
});

test('distinct equilibria are all reported, fastest first', async () => {
  const agree = (a, b) => (a === b ? [20 - 10 * a, 20 - 10 * a] : [50, 50]);
  const { point, exact } = await play(1, agree, [
    [0, 0],
    [1, 1],
    [0, 1],
  ]);
  expect(exact.map(({ levels }) => levels)).toEqual([
    [1, 1],
    [0, 0],
  ]);
  expect(point.levels).toEqual([1, 1]);
});

test('a cycle gives the visited vector with the least regret', async () => {
  // Cache 1 wants to match, and cache 2 to differ. The loser's loss is least at 1/0.
  const losses = { '0,0': [0, 9], '0,1': [7, 0], '1,1': [0, 8], '1,0': [3, 0] };
  const { point, regret, exact, cycles } = await play(1, (a, b) => losses[`${a},${b}`], [[0, 0]]);
  expect({ levels: point.levels, regret, exact, cycles }).toEqual({
    levels: [1, 0],
    regret: 0.03,
    exact: [],
    cycles: 1,
  });
});

test.each([
  ['substitutes', (other) => 4 - other, 1],
  ['complements', (other) => other, 0],
])('strategic %s', async (_, wanted, share) => {
  const costs = (a, b) => [Math.abs(a - wanted(b)), Math.abs(b - wanted(a))];
  const { responses } = await play(4, costs, [
    [0, 0],
    [0, 2],
    [0, 4],
  ]);
  expect(countSubstitutes(responses, (_, level) => level)).toEqual({
    pairs: 6,
    notRising: 6 * share,
  });
});
