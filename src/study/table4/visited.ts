// What a search saw on its way, for plots and queries.
import { keyOf, type Levels } from './search/landscape.js';
import { groupsOf, sum } from '../../support/collections.js';
import type { Found } from './search/search.js';

export interface Visited {
  /**
   * The remembered vectors; of a large exhaustive search, only those on best responses' lines.
   * `duplication` is all the caches' L over all their R, and latency is originShare + D × peerShare.
   */
  vectors: { dup: number[]; duplication: number; originShare: number; peerShare: number }[];
  /** A cache's best level, counted from 1, given the other caches' L over their R. */
  responses: { delay: number; cache: number; others: number; response: number }[];
}

export function visitedBy({ landscape, rows }: Found, capacityBytes: Float64Array): Visited {
  const { steps } = landscape;
  const duplication = (levels: Levels, without = -1): number => {
    const bytes = capacityBytes.map((each, cache) => (cache === without ? 0 : each));
    return sum(levels.map((level, cache) => level * bytes[cache])) / (steps * sum(bytes)) || 0;
  };
  const responses = rows.flatMap(({ delay, equilibria }) =>
    equilibria.responses.map(({ cache, to: { levels } }) => ({
      delay,
      cache: cache + 1,
      others: duplication(levels, cache),
      response: levels[cache] / steps,
    })),
  );
  return {
    vectors: landscape
      .points()
      .sort((a, b) => (keyOf(a.levels) < keyOf(b.levels) ? -1 : 1))
      .map((point) => ({
        dup: point.levels.map((level) => level / steps),
        duplication: duplication(point.levels),
        originShare: landscape.latency(point, 0),
        peerShare: landscape.latency({ ...point, originMs: 0 }, 1),
      })),
    responses: groupsOf(responses, (response) => response).map(([first]) => first),
  };
}
