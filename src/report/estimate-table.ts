// The columns of a sample's estimates for the whole log, for the terminal and the page alike.
import type { Sampling } from '../run/result.js';
import { meanOf } from '../support/collections.js';
import { formatPercent } from '../support/text.js';
import { formatLatency } from './terminal/table.js';

export type Estimated = Omit<Sampling, 'whole'>;

const FIGURES = [
  ['hits', 'hitRatio', formatPercent],
  ['byte hits', 'byteHitRatio', formatPercent],
  ['latency', 'latency', formatLatency],
] as const;

/** A cell is the mean over the seeds, with its interval. */
export const ESTIMATE_COLUMNS = FIGURES.map(([heading, key, format]) => ({
  heading,
  cell: (seeds: readonly Estimated[]): string => {
    const figures = seeds.flatMap((each) => each[key] ?? []);
    if (figures.length < seeds.length) return 'cannot tell';
    const [value, low, high] = (['value', 'low', 'high'] as const).map((end) =>
      format(meanOf(figures, (figure) => figure[end])),
    );
    return `${value} (${low} to ${high})`;
  },
}));
