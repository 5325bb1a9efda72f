// A search for the min and the max that visits a small part of the grid: a coarse grid first, then
// descents at full resolution, one cache at a time.
import { indices } from '../../../support/collections.js';
import { product } from '../../../support/lists.js';
import type { Forecast, OnLine } from './forecast.js';
import type { Goal } from './goal.js';
import type { Landscape, Levels, Point } from './landscape.js';

const MOST_COARSE_VECTORS = 2401;
const MOST_COARSE_LEVELS = 25;

/** Latency is ragged, so descents also start from runners-up: more of them where they cost less. */
export function descentsPerGoal(caches: number): number {
  return Math.ceil(24 / caches ** 2);
}

/** Levels from 0 to `steps`, dense near 0, where latency changes fastest. */
function spacedLevels(count: number, steps: number): number[] {
  if (count > steps) return indices(steps + 1);
  return indices(count).map((i) => Math.max(i, Math.round(steps * (i / (count - 1)) ** 2)));
}

export function coarseGrid(landscape: Landscape): Levels[] {
  const { caches, steps } = landscape;
  const uniform = spacedLevels(MOST_COARSE_LEVELS, steps).map((level) => landscape.uniform(level));
  const count = Math.min(
    MOST_COARSE_LEVELS,
    Math.floor(MOST_COARSE_VECTORS ** (1 / caches) + 1e-9),
  );
  if (count < 2) return uniform;
  const axes = indices(caches).map(() => spacedLevels(count, steps));
  return [
    ...product<Record<number, number>>({ ...axes }).map((row) => Object.values(row)),
    ...uniform,
  ];
}

async function descend(
  landscape: Landscape,
  goal: Goal,
  start: Point,
  onLine?: OnLine,
): Promise<void> {
  let current = start;
  for (
    let cache = 0, settled = 0;
    settled < landscape.caches;
    cache = (cache + 1) % landscape.caches
  ) {
    const line = landscape.line(current.levels, cache);
    onLine?.(landscape.caches - settled - 1);
    const best = goal.best(await line);
    if (goal.improves(best, current)) [current, settled] = [best, 0];
    settled++;
  }
}

/**
 * The best vector found for each goal, which no one cache's change improves. Starts are chosen only
 * when no replay is under way, so they do not depend on how many threads there are.
 */
export async function refine(
  landscape: Landscape,
  goals: readonly Goal[],
  forecast: Forecast,
): Promise<Point[]> {
  const known = landscape.points();
  await Promise.all(
    goals.flatMap((goal) =>
      known
        .toSorted(goal.compare)
        .slice(0, descentsPerGoal(landscape.caches))
        .map((start) =>
          forecast.descents.follow((onLine) => descend(landscape, goal, start, onLine)),
        ),
    ),
  );
  // One goal's descent may have passed a better vector for another.
  for (;;) {
    const points = landscape.points();
    const bests = goals.map((goal) => goal.best(points));
    await Promise.all(goals.map((goal, i) => descend(landscape, goal, bests[i])));
    if (landscape.points().length === points.length) return bests;
  }
}
