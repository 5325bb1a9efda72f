// How large Table 4's searches are, and how much memory they need.
import { descentsPerGoal } from './search/refine.js';
import { requireHeap, requireWithin } from '../../support/limits.js';
import { plural } from '../../support/text.js';
import { replayBytes } from '../../run/size.js';

interface Search {
  delays: readonly number[];
  steps: number;
  starts: number;
  method: string;
  tables: number;
}

/** A row has five cells, and each is a replay's result. */
export const RESULTS_A_ROW = 5;

const SMALLER = 'Give fewer caches, delays, --starts or --seeds, or a larger --step.';

// Bytes on the heap, measured as those of replays were.
const rememberedVectorBytes = (caches: number): number => 300 + 20 * caches;
const lineBytes = (caches: number, steps: number): number =>
  2500 + (steps + 1) * (70 + 10 * caches);

/** A search that is under way checks again, with the number of vectors that it has `replayed`. */
export function checkSearchSize(search: Search, caches: number, replayed = 0): void {
  const { delays, steps, starts, method, tables } = search;
  const rows = delays.length;
  requireWithin(
    'walks',
    rows * starts,
    (count) => `${plural(rows, 'delay')} with ${plural(starts, 'start')} make ${count} searches`,
    'Give fewer delays or --starts.',
  );
  const space = (steps + 1) ** caches;
  if (method === 'exhaustive') {
    requireWithin(
      'exhaustiveVectors',
      space,
      (count) => `The grid has ${steps + 1}^${caches} vectors, which is ${count}`,
      'Take a larger --step, or --search refine.',
    );
  }
  // How far walks go is not known in advance, but each start takes one round over the caches.
  const vectors = Math.max(replayed, Math.min(space, starts * caches * steps));
  const linesAtOnce = rows * Math.max(starts, 2 * descentsPerGoal(caches));
  requireHeap(
    // A finished table keeps about half of what its search needed for each vector.
    ((tables + 1) / 2) * vectors * rememberedVectorBytes(caches) +
      linesAtOnce * lineBytes(caches, steps) +
      replayBytes([{ caches, replays: tables, results: tables * rows * RESULTS_A_ROW }]),
    `${plural(tables, 'table')} of ${plural(rows, 'delay')} for ${plural(caches, 'cache')}` +
      (replayed > 0 ? `, with the ${plural(replayed, 'vector')} visited so far,` : ''),
    SMALLER,
  );
}
