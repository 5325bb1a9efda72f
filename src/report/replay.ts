import type { ReplayResult } from '../experiment/replay.js';
import type { RunResult } from '../experiment/run.js';
import type { SeedSummary } from '../experiment/seeds.js';
import type { Metrics } from '../replay/metrics.js';
import { sum } from '../support/columns.js';
import type { Estimate } from '../support/statistics.js';
import { formatCount, formatPercent } from '../support/text.js';
import { formatBytes } from '../support/units.js';
import type { Trace } from '../trace/trace.js';
import { setupHeadline, traceHeadline } from './headline.js';
import { formatLatency, paragraphs, renderTable, type TableColumn } from './table.js';

const MOST_CACHES_SHOWN = 16;
const LEGEND =
  'Latency is response time as a share of having no cache; D is the cost of a peer hit, as a share\n' +
  "of the origin's time.";

const SETTINGS = {
  cacheCount: 'caches',
  size: 'size',
  assign: 'assign',
  warmup: 'warm-up',
  evict: 'evict',
  storage: 'storage',
};
type Settings = Pick<RunResult, keyof typeof SETTINGS | 'policy' | 'delay'>;

/** The policy, and each setting in which the rows differ. */
function settingColumns(rows: readonly Settings[]): TableColumn<Settings>[] {
  const varying = (Object.keys(SETTINGS) as (keyof typeof SETTINGS)[]).filter((key) =>
    rows.some((row) => row[key] !== rows[0][key]),
  );
  return [
    ...varying.map((key) => ({
      heading: SETTINGS[key],
      align: 'left' as const,
      cell: (row: Settings) => String(row[key]),
    })),
    { heading: 'policy', align: 'left', cell: ({ policy }) => policy },
  ];
}

const total = (amounts: Metrics['requests']): number => sum(Object.values(amounts));
const OUTCOME_COLUMNS: TableColumn<Metrics>[] = [
  ...(['local', 'peer', 'origin'] as const).map((outcome) => ({
    heading: outcome,
    cell: ({ requests }: Metrics) => formatPercent(requests[outcome], total(requests)),
  })),
  {
    heading: 'byte hits',
    cell: ({ bytes }) => formatPercent(bytes.local + bytes.peer, total(bytes)),
  },
  { heading: 'duplicates', cell: ({ duplicateShare }) => formatPercent(duplicateShare) },
  { heading: 'evictions', cell: ({ evictions }) => formatCount(evictions) },
];
const LATENCY_COLUMN: TableColumn<Metrics> = {
  heading: 'latency',
  cell: ({ latency }) => formatLatency(latency),
};
const TIME_COLUMNS: TableColumn<Metrics>[] = (['mean', 'p50', 'p95', 'p99'] as const).map(
  (name) => ({
    heading: `${name} ms`,
    cell: ({ responseMs: { [name]: ms } }) =>
      ms === null ? '-' : ms < 10 ? ms.toFixed(1) : formatCount(ms),
  }),
);

/** Latency with a column for each delay. A star marks the fastest policy of each set-up. */
function latencyByDelay(runs: readonly RunResult[], delays: readonly number[]): string {
  const rows = runs
    .filter(({ delay }) => delay === delays[0])
    .map((first, i) => ({
      ...first,
      latencies: runs
        .slice(i * delays.length, (i + 1) * delays.length)
        .map(({ latency }) => latency),
      setup: JSON.stringify([first.cacheCount, first.size, first.assign, first.warmup]),
    }));
  type Row = (typeof rows)[number];
  const star = (row: Row, d: number): string => {
    const rivals = rows
      .filter(({ setup }) => setup === row.setup)
      .map(({ latencies }) => latencies[d]);
    return rivals.length > 1 && rivals.every((latency) => latency >= row.latencies[d]) ? '*' : ' ';
  };
  const columns = delays.map((delay, d) => ({
    heading: `D=${delay} `,
    cell: (row: Row) => formatLatency(row.latencies[d]) + star(row, d),
  }));
  return `Latency by delay (* is the fastest)\n${renderTable<Row>([...settingColumns(rows), ...columns], rows)}`;
}

function seedTable(summary: readonly SeedSummary[]): string {
  const share = (
    heading: string,
    of: (row: SeedSummary) => Estimate,
  ): TableColumn<SeedSummary> => ({
    heading,
    cell: (row) =>
      `${formatPercent(of(row).mean)} ±${(100 * (of(row).high - of(row).mean)).toFixed(1)}`,
  });
  const columns: TableColumn<SeedSummary>[] = [
    ...settingColumns(summary),
    { heading: 'D', cell: ({ delay }) => String(delay) },
    {
      heading: 'latency',
      cell: ({ latency }) =>
        `${formatLatency(latency.mean)} ±${formatLatency(latency.high - latency.mean)}`,
    },
    share('local', (row) => row.local),
    share('peer', (row) => row.peer),
    share('origin', (row) => row.origin),
    share('origin bytes', (row) => row.originBytes),
  ];
  return `Means of ${summary[0].seeds} seeds, with 95% intervals\n${renderTable(columns, summary)}`;
}

function cacheTable(runs: readonly RunResult[], withLatency: boolean): string {
  const rows = runs.flatMap((run) =>
    run.caches.map((cache, i) => ({ ...run, ...cache, cache: i + 1 })),
  );
  type Row = (typeof rows)[number];
  const columns: TableColumn<Row>[] = [
    ...(runs.length > 1 ? settingColumns(runs) : []),
    { heading: 'cache', cell: ({ cache }) => String(cache) },
    { heading: 'size', cell: ({ capacityBytes }) => formatBytes(capacityBytes) },
    { heading: 'requests', cell: ({ requests }) => formatCount(total(requests)) },
    ...(withLatency ? [LATENCY_COLUMN] : []),
    ...OUTCOME_COLUMNS.slice(0, runs.length > 1 ? -1 : undefined),
  ];
  return `Each cache\n${renderTable(columns, rows)}`;
}

function ceilingLine(runs: readonly RunResult[]): string {
  const range = (format: (run: RunResult) => string): string => {
    const values = [...new Set(runs.map(format))].sort((a, b) => parseFloat(a) - parseFloat(b));
    return values.length > 1 ? `${values[0]} to ${values.at(-1)}` : values[0];
  };
  return (
    `Ceiling, one infinite cache: latency ${range(({ ceiling }) => formatLatency(ceiling.latency))}, ` +
    `hits ${range(({ ceiling }) => formatPercent(ceiling.hitRatio))}, ` +
    `byte hits ${range(({ ceiling }) => formatPercent(ceiling.byteHitRatio))}`
  );
}

export function renderReplay(
  trace: Trace,
  { runs, summary }: ReplayResult,
  perCache = false,
): string {
  const [first] = runs;
  const delays = [...new Set(runs.map(({ delay }) => delay))];
  const oneDelay = delays.length === 1;
  const setups = new Set(
    runs.map((run) =>
      setupHeadline(
        run,
        run.caches.map((c) => c.capacityBytes),
      ),
    ),
  );
  const headline = [traceHeadline(trace), ...(setups.size === 1 ? setups : [])].join('\n');
  if (summary !== undefined)
    return paragraphs(headline, seedTable(summary), ceilingLine(runs), LEGEND);

  const distinct = runs.filter(({ delay }) => delay === first.delay);
  const settings = settingColumns(runs);
  const timed =
    trace.input.fields.includes('elapsed') || typeof trace.input.rules.originTime === 'object';
  const latencies = renderTable<RunResult>(
    [...settings, LATENCY_COLUMN, ...(timed ? TIME_COLUMNS : [])],
    distinct,
  );
  const showCaches =
    perCache ||
    (distinct.length === 1 && first.cacheCount > 1 && first.cacheCount <= MOST_CACHES_SHOWN);
  return paragraphs(
    headline,
    oneDelay ? `Response time at D=${first.delay}\n${latencies}` : latencyByDelay(runs, delays),
    `Where requests were served\n${renderTable<RunResult>([...settings, ...OUTCOME_COLUMNS], distinct)}`,
    showCaches && cacheTable(distinct, oneDelay),
    ceilingLine(runs),
    LEGEND,
  );
}
