// The columns that tables of runs are made of.
import { cellOf, COMPARED_SETTINGS, type ComparedSettings } from '../../run/settings/record.js';
import { type Counts, totalOf } from '../../replay/metrics.js';
import { OUTCOMES } from '../../replay/outcomes.js';
import type { ResponseTimes } from '../../replay/response.js';
import { formatCount, formatPercent } from '../../support/text.js';
import { formatLatency, type TableColumn } from './table.js';

/** Each setting in which the rows differ, and the policy. */
export function settingColumns(rows: readonly ComparedSettings[]): TableColumn<ComparedSettings>[] {
  return COMPARED_SETTINGS.filter(({ field }) => {
    const key = field as keyof ComparedSettings;
    return key === 'policy' || rows.some((row) => row[key] !== rows[0][key]);
  }).map((setting) => ({
    heading: setting.label,
    align: 'left',
    cell: (row) => cellOf(setting, row),
  }));
}

export const SHARE_COLUMNS = OUTCOMES.map((outcome): TableColumn<Pick<Counts, 'requests'>> => ({
  heading: outcome,
  cell: ({ requests }) => formatPercent(requests[outcome], totalOf(requests)),
}));

export const STORE_COLUMNS: TableColumn<Counts>[] = [
  {
    heading: 'byte hits',
    cell: ({ bytes }) => formatPercent(bytes.local + bytes.peer, totalOf(bytes)),
  },
  { heading: 'duplicates', cell: ({ duplicateShare }) => formatPercent(duplicateShare) },
  { heading: 'evictions', cell: ({ evictions }) => formatCount(evictions) },
];

export const LATENCY_COLUMN: TableColumn<ResponseTimes> = {
  heading: 'latency',
  cell: ({ latency }) => formatLatency(latency),
};

export const TIME_COLUMNS = (['mean', 'p50', 'p95', 'p99'] as const).map(
  (name): TableColumn<ResponseTimes> => ({
    heading: `${name} ms`,
    cell: ({ responseMs: { [name]: ms } }) =>
      ms === null ? '-' : ms < 10 ? ms.toFixed(1) : formatCount(ms),
  }),
);
