// Every vector of the grid. Only the best so far are kept, so memory does not grow with the grid.
import { indices } from '../../../support/collections.js';
import type { Frontier } from './frontier.js';
import type { Goal } from './goal.js';
import { keepInFlight } from '../../../parallel/in-flight.js';
import type { Landscape, Levels, Point } from './landscape.js';

/** Up to this many vectors are remembered, for the best responses to use. */
export const MOST_REMEMBERED = 200_000;

export function vectorAt({ caches, steps }: Landscape, index: number): Levels {
  return indices(caches).map(
    (cache) => Math.floor(index / (steps + 1) ** (caches - 1 - cache)) % (steps + 1),
  );
}

/** Visits what `frontier` lacks. Its spans and its bests agree whenever other code can run. */
export async function exhaustive(
  landscape: Landscape,
  goals: readonly Goal[],
  frontier: Frontier,
  inFlight: () => number,
  onAdvance: () => void,
): Promise<Point[]> {
  const { space, batchSize } = landscape;
  await keepInFlight(frontier.remaining(space, batchSize), inFlight, async ([start, end]) => {
    const vectors = indices(end - start).map((i) => vectorAt(landscape, start + i));
    const points = await (space <= MOST_REMEMBERED
      ? landscape.visit(vectors)
      : landscape.replay(vectors));
    frontier.bests = goals.map((goal, i) => goal.best([frontier.bests[i] ?? points[0], ...points]));
    frontier.add([start, end]);
    onAdvance();
  });
  return frontier.bests;
}
