import { type Estimate, estimateMean } from '../../support/statistics.js';
import { type CellName, CELLS, type Table4Result } from './table4.js';

/** A cell's `latency` is its mean over the seeds, and `low` and `high` end its 95% interval. */
export type MeanRow = { delay: number } & Record<
  CellName,
  Omit<Estimate, 'mean'> & { latency: number }
>;

/** The tables must be at least two, with the same delays. */
export function meanRows(tables: readonly Table4Result[]): MeanRow[] {
  return tables[0].rows.map(({ delay }, i) => {
    const cells = CELLS.map((name) => {
      const { mean, low, high } = estimateMean(tables.map(({ rows }) => rows[i][name].latency));
      return [name, { latency: mean, low, high }];
    });
    return { delay, ...Object.fromEntries(cells) } as MeanRow;
  });
}
