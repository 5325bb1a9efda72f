// Who loses by cooperating, and how self-tuning caches moved.
import type { RunResult } from '../../run/result.js';
import { comparedSettings } from '../../run/settings/record.js';
import { groupsOf, sum } from '../../support/collections.js';
import { someOf } from '../../support/text.js';
import { settingColumns } from './run-columns.js';
import { renderTable, type TableColumn } from './table.js';

const DELAY: TableColumn<RunResult> = { heading: 'D', cell: ({ peerDelay }) => peerDelay };

/** For each run, the first of its delays at which some cache is worse off than alone. */
export function mistreatmentTable(runs: readonly RunResult[]): string | undefined {
  const rows = groupsOf(runs, comparedSettings).flatMap((byDelay) =>
    byDelay.filter(({ caches }) => caches.some(({ mistreated }) => mistreated)).slice(0, 1),
  );
  if (rows.length === 0) return undefined;
  const victims = ({ caches }: RunResult): string =>
    someOf(
      caches.flatMap(({ mistreated, costRatio }, i) =>
        mistreated ? [`${i + 1} (${costRatio?.toFixed(3) ?? '∞'})`] : [],
      ),
      4,
    );
  const columns: TableColumn<RunResult>[] = [
    ...settingColumns(runs),
    DELAY,
    { heading: 'cache (its latency over that alone)', align: 'left', cell: victims },
  ];
  return `Mistreated caches, at the first delay with any\n${renderTable(columns, rows)}`;
}

export function adaptiveTable(runs: readonly RunResult[]): string | undefined {
  const rows = runs.flatMap((run) =>
    groupsOf(run.series ?? [], ({ cache, name }) => [cache, name])
      .sort(([a], [b]) => a.cache - b.cache)
      .map((points) => ({ ...run, ...points[0], values: points.map(({ value }) => value) })),
  );
  if (rows.length === 0) return undefined;
  const figure = (
    heading: string,
    of: (values: number[]) => number,
  ): TableColumn<(typeof rows)[number]> => ({
    heading,
    cell: ({ values }) => of(values).toFixed(3),
  });
  const columns: TableColumn<(typeof rows)[number]>[] = [
    ...settingColumns(runs),
    DELAY,
    { heading: 'cache', cell: ({ cache }) => String(cache) },
    { heading: 'tuned', cell: ({ name }) => name },
    figure('mean', (values) => sum(values) / values.length),
    figure('last', (values) => values[values.length - 1]),
  ];
  return `Levels over time (the view series has every value)\n${renderTable(columns, rows)}`;
}
