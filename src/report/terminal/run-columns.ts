// The columns that tables of runs are made of.
import { SETTINGS, type Settings } from '../../run/settings.js';
import { type Counts, totalOf } from '../../replay/metrics.js';
import { OUTCOMES } from '../../replay/outcomes.js';
import type { ResponseTimes } from '../../replay/response.js';
import { formatCount, formatPercent } from '../../support/text.js';
import { formatBytes } from '../../support/units.js';
import { formatLatency, type TableColumn } from './table.js';

const HEADINGS: Partial<Record<keyof Settings, string>> = {
  cacheCount: 'caches',
  warmup: 'warm-up',
  maxObjectBytes: 'max object',
  ttlMs: 'ttl',
};

function show(row: Settings, key: keyof Settings): string {
  if (key === 'maxObjectBytes') return formatBytes(row[key] ?? 0);
  return key === 'ttlMs' ? `${(row[key] ?? 0) / 1000}s` : String(row[key]);
}

/** Each setting in which the rows differ, and the policy. */
export function settingColumns(rows: readonly Settings[]): TableColumn<Settings>[] {
  return SETTINGS.filter(
    (key) => key === 'policy' || rows.some((row) => row[key] !== rows[0][key]),
  ).map((key) => ({
    heading: HEADINGS[key] ?? key,
    align: 'left',
    cell: (row) => show(row, key),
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
