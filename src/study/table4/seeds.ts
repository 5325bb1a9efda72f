import { distinct, groupsOf } from '../../support/collections.js';
import { UsageError } from '../../support/errors.js';
import type { Watcher } from '../../support/progress.js';
import { type Estimate, estimateMean } from '../../support/statistics.js';
import { type CellName, CELLS, type Table4Result } from './table4.js';

/** A cell's `latency` is its mean over the seeds, and `low` and `high` end its 95% interval. */
export type Table4MeanRow = { delay: number } & Record<
  CellName,
  Omit<Estimate, 'mean'> & { latency: number }
>;

/** The means of tables that differ in their seeds. */
export function table4Means(tables: readonly Table4Result[]): Table4MeanRow[] {
  const kinds = groupsOf(tables, ({ trace, setup, search, rows }) => [
    trace,
    search.refresh,
    { ...setup, seed: 0, measuredRequests: [] },
    rows.map(({ delay }) => delay),
  ]);
  const seeds = distinct(tables.map(({ setup }) => setup.seed));
  if (tables.length < 2 || kinds.length > 1 || seeds.length < tables.length) {
    throw new UsageError(
      'Means need two tables or more, which differ in their seeds and in nothing else.',
    );
  }
  return tables[0].rows.map(({ delay }, i) => {
    const cells = CELLS.map((name) => {
      const { mean, low, high } = estimateMean(tables.map(({ rows }) => rows[i][name].latency));
      return [name, { latency: mean, low, high }];
    });
    return { delay, ...Object.fromEntries(cells) } as Table4MeanRow;
  });
}

type OnProgress = Watcher['onProgress'];

/**
 * Reports several tables' searches as one piece of work. Call the result as each table starts, for
 * that table's listener. The tables still to come are taken to be as large as those so far.
 */
export function progressOverTables(count: number, onProgress: OnProgress): () => OnProgress {
  let [started, doneInAll, resumedUpTo] = [0, 0, 0];
  return () => {
    const [number, before] = [++started, doneInAll];
    return ({ stage, done, total, resumed = 0 }) => {
      doneInAll = before + done;
      if (resumed > 0) resumedUpTo = before + resumed;
      // A table that was saved whole gives no pace to go by.
      if (done === resumed) return;
      const inAll = Math.round(((before + total) * count) / number);
      onProgress?.({ stage, done: doneInAll, total: inAll, resumed: resumedUpTo });
    };
  };
}
