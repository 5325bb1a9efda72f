// Every vector of the grid. Only the best so far are kept, so memory does not grow with the grid.
import { indices } from '../support/columns.js';
import type { Goal } from './goal.js';
import type { Landscape, Levels, Point } from './landscape.js';

/** Up to this many vectors are remembered, for the best responses to use. */
export const MOST_REMEMBERED = 200_000;

export function vectorAt({ caches, steps }: Landscape, index: number): Levels {
  return indices(caches).map(
    (cache) => Math.floor(index / (steps + 1) ** (caches - 1 - cache)) % (steps + 1),
  );
}

export async function exhaustive(
  landscape: Landscape,
  goals: readonly Goal[],
  inFlight: number,
): Promise<Point[]> {
  const { space, batchSize } = landscape;
  let bests: Point[] | undefined;
  let next = 0;
  const work = async (): Promise<void> => {
    while (next < space) {
      const start = next;
      next = Math.min(space, start + batchSize);
      const vectors = indices(next - start).map((i) => vectorAt(landscape, start + i));
      const points = await (space <= MOST_REMEMBERED
        ? landscape.visit(vectors)
        : landscape.replay(vectors));
      bests = goals.map((goal, i) => goal.best([bests?.[i] ?? points[0], ...points]));
    }
  };
  await Promise.all(indices(inFlight).map(work));
  return bests ?? [];
}
