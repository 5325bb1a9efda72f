// What HTTP's rules did in a replay, and the replay beside what the proxies logged.
import { totalOf } from '../../replay/metrics.js';
import { OUTCOMES } from '../../replay/outcomes.js';
import type { Logged, LoggedCounts } from '../../run/logged.js';
import type { RunResult } from '../../run/result.js';
import { formatCount, formatPercent } from '../../support/text.js';
import { formatBytes } from '../../support/units.js';
import { settingColumns } from './run-columns.js';
import { renderTable, type TableColumn } from './table.js';

export function httpTable(runs: readonly RunResult[]): string | undefined {
  const rows = runs.flatMap((run) => (run.http ? { ...run, http: run.http } : []));
  if (rows.length === 0) return undefined;
  const columns: TableColumn<(typeof rows)[number]>[] = [
    ...settingColumns(runs),
    {
      heading: 'revalidated',
      cell: ({ http, requests }) => formatPercent(http.revalidated, totalOf(requests)),
    },
    {
      heading: 'uncacheable',
      cell: ({ http, requests }) => formatPercent(http.uncacheable, totalOf(requests)),
    },
    { heading: 'origin requests', cell: ({ http }) => formatCount(http.originRequests) },
    { heading: 'origin bytes', cell: ({ http }) => formatBytes(http.originBytes) },
  ];
  return `At the origins; a revalidated or uncacheable request counts as origin above\n${renderTable(columns, rows)}`;
}

type Figure = [heading: string, of: (counts: LoggedCounts) => string];

const share = (heading: string, count: (counts: LoggedCounts) => number): Figure => [
  heading,
  (counts) => formatPercent(count(counts), totalOf(counts.requests)),
];

const IDEAL = OUTCOMES.map((outcome) => share(outcome, ({ requests }) => requests[outcome]));
const UNDER_PROXY: Figure[] = [
  share('fresh hits', ({ requests }) => requests.local),
  share('sibling hits', ({ requests }) => requests.peer),
  share('revalidated', ({ http }) => http?.revalidated ?? 0),
  share('misses', ({ requests, http }) => requests.origin - (http?.revalidated ?? 0)),
];
const ORIGIN_BYTES: Figure = [
  'origin bytes',
  ({ http }) => (http ? formatBytes(http.originBytes) : '-'),
];

export function loggedTable(runs: readonly RunResult[], logged: Logged): string {
  const byCache = runs.length === 1 && runs[0].cacheCount > 1;
  const rows = runs.flatMap((run) => [
    ...(byCache ? run.caches : []).map(({ requests, http }, i) => ({
      ...run,
      requests,
      http,
      cache: `${i + 1}`,
      real: logged.caches[i],
    })),
    { ...run, cache: 'all', real: logged },
  ]);
  type Row = (typeof rows)[number];
  const warmed = runs.some(({ caches }) => caches.some(({ warmupRequests }) => warmupRequests > 0));
  // Shares can be set beside those of a longer stretch of the log, but a total cannot.
  const figures = logged.http ? [...UNDER_PROXY, ...(warmed ? [] : [ORIGIN_BYTES])] : IDEAL;
  const columns: TableColumn<Row>[] = [
    ...settingColumns(runs),
    ...(byCache ? [{ heading: 'cache', cell: ({ cache }: Row) => cache }] : []),
    ...figures.map(([heading, of]) => ({
      heading,
      cell: (row: Row) => `${of(row)} ${`(${of(row.real)})`.padStart(7)}`,
    })),
  ];
  const caveat = logged.http
    ? 'They should agree only for the size and the policy that the proxies ran with.'
    : "Errors can cancel at the log's own size, so agreement here says little about another size.";
  return `Predicted, beside what the proxies logged${warmed ? ', which includes the warm-up' : ''}\n${renderTable(columns, rows)}\n${caveat}`;
}
