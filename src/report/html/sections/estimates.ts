import { ESTIMATE_COLUMNS } from '../../estimate-table.js';
import { type Comparison, describeDelay, ranking } from '../comparisons.js';
import { markup, type Markup, note, table } from '../markup.js';

export function estimateSection({ candidates, focus }: Comparison): Markup | undefined {
  const rows = ranking(candidates, focus).flatMap(({ label, results }) => {
    const seeds = results.flatMap(({ estimates }) => estimates ?? []);
    return seeds.length === 0 ? [] : [[label, ...ESTIMATE_COLUMNS.map(({ cell }) => cell(seeds))]];
  });
  if (rows.length === 0) return undefined;
  return markup`${table(['Policy', ...ESTIMATE_COLUMNS.map(({ heading }) => heading)], rows, 1)}${note(
    `At ${describeDelay(focus)}, with 95% intervals. The charts by policy show these estimates too. ` +
      "Each cache's own figures, and those over time, describe only the sample.",
  )}`;
}
