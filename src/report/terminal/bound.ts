import type { Bound } from '../../replay/bound.js';
import { distanceFromBound } from '../../run/bounds.js';
import type { RunResult } from '../../run/result.js';
import { comparedSettings } from '../../run/settings/record.js';
import { groupsOf, meanOf } from '../../support/collections.js';
import { formatPercent } from '../../support/text.js';
import { settingColumns } from './run-columns.js';
import { formatLatency, renderTable, type TableColumn } from './table.js';

/** Each run's bound and its distance from it, as means over the seeds. */
export function boundTable(runs: readonly RunResult[]): string | undefined {
  const bounded = runs.flatMap((run) =>
    run.bound ? [{ run, best: run.bound, gap: distanceFromBound(run, run.bound) }] : [],
  );
  if (bounded.length === 0) return undefined;
  const rows = groupsOf(bounded, ({ run }) => [comparedSettings(run), run.peerDelay]).map(
    (seeds) => ({ ...seeds[0].run, seeds }),
  );
  type Column = TableColumn<(typeof rows)[number]>;
  const pair = (heading: string, key: keyof Bound, format: (value: number) => string): Column[] => [
    { heading, cell: ({ seeds }) => format(meanOf(seeds, ({ best }) => best[key])) },
    { heading: 'gap', cell: ({ seeds }) => format(meanOf(seeds, ({ gap }) => gap[key])) },
  ];
  const delay: Column = { heading: 'D', cell: ({ peerDelay }) => peerDelay };
  const columns: Column[] = [
    ...settingColumns(rows),
    ...(rows.some(({ peerDelay }) => peerDelay !== rows[0].peerDelay) ? [delay] : []),
    ...pair('latency', 'latency', formatLatency),
    ...pair('hits', 'hitRatio', formatPercent),
    ...pair('byte hits', 'byteHitRatio', formatPercent),
  ];
  return `The bound for each run's storage (a gap is how far the run falls short of it)\n${renderTable(columns, rows)}`;
}
