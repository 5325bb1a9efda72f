import type { ReplayResult } from '../../run/replay.js';
import { isReference, orderOf } from '../../run/comparison.js';
import type { RunResult } from '../../run/result.js';
import type { SeedSummary } from '../../run/seeds.js';
import { comparedSettings } from '../../run/settings/record.js';
import { distinct, groupsOf } from '../../support/collections.js';
import type { Estimate } from '../../support/statistics.js';
import { formatPercent, printable } from '../../support/text.js';
import { hasOriginTimes, type Trace } from '../../trace/trace.js';
import { ESTIMATE_COLUMNS } from '../estimate-table.js';
import { FREE_DETOURS, setupHeadline } from '../headline.js';
import { traceHeadline } from '../trace-headline.js';
import { boundTable } from './bound.js';
import { httpTable, loggedTable } from './http.js';
import { LATENCY_COLUMN, settingColumns, TIME_COLUMNS } from './run-columns.js';
import {
  cacheTable,
  detailTables,
  levelTable,
  objectTable,
  outcomeTable,
  timelineTables,
  trafficTable,
} from './run-details.js';
import { adaptiveTable, mistreatmentTable } from './selfish.js';
import { formatLatency, intervalsFor, paragraphs, renderTable, type TableColumn } from './table.js';
import { wrap } from './wrap.js';

const MOST_CACHES_SHOWN = 16;

function legend(runs: readonly RunResult[]): string {
  const latency = 'Latency is response time divided by that with no cache';
  const delay = runs[0].peerDelay.endsWith('ms')
    ? 'the time that a peer hit takes'
    : "the cost of a peer hit, as a share of the origin's time";
  const free = runs.some(({ detours, chargeDetours }) => detours > 0 && !chargeDetours);
  return wrap(`${latency}; D is ${delay}.${free ? ` ${FREE_DETOURS}` : ''}`);
}

/** Latency with a column for each delay. A star marks the fastest run of each group of caches. */
function latencyByDelay(runs: readonly RunResult[]): string {
  const rows = groupsOf(runs, comparedSettings).map((byDelay) => ({ ...byDelay[0], byDelay }));
  type Row = (typeof rows)[number];
  const rivalsOf = new Map(
    groupsOf(rows, (row) => [row.cacheCount, row.size, row.assign, row.warmup, row.proxy]).flatMap(
      (rivals) => rivals.map((row) => [row, rivals] as const),
    ),
  );
  const star = (row: Row, d: number): string => {
    const rivals = rivalsOf.get(row)?.filter((rival) => !isReference(rival)) ?? [];
    const fastest = rivals.every(
      ({ byDelay }) => orderOf(row.byDelay[d].latency - byDelay[d].latency) !== 'slower',
    );
    return rivals.length > 1 && rivals.includes(row) && fastest ? '*' : ' ';
  };
  const columns = rows[0].byDelay.map(({ peerDelay }, d) => ({
    heading: `D=${peerDelay} `,
    cell: (row: Row) => formatLatency(row.byDelay[d].latency) + star(row, d),
  }));
  return `Latency by delay (* is the fastest)\n${renderTable<Row>([...settingColumns(rows), ...columns], rows)}`;
}

function seedTable(summary: readonly SeedSummary[]): string {
  const { words, cell } = intervalsFor(summary.map(({ latency }) => latency.high - latency.low));
  const share = (
    heading: string,
    of: (row: SeedSummary) => Estimate,
  ): TableColumn<SeedSummary> => ({
    heading,
    cell: (row) =>
      cell(formatPercent(of(row).mean), (100 * (of(row).high - of(row).mean)).toFixed(1)),
  });
  const columns: TableColumn<SeedSummary>[] = [
    ...settingColumns(summary),
    { heading: 'D', cell: ({ peerDelay }) => peerDelay },
    {
      heading: 'latency',
      cell: ({ latency }) =>
        cell(formatLatency(latency.mean), formatLatency(latency.high - latency.mean)),
    },
    share('local', (row) => row.local),
    share('peer', (row) => row.peer),
    share('origin', (row) => row.origin),
    share('origin bytes', (row) => row.originBytes),
  ];
  return `Means of ${summary[0].seeds} seeds${words}\n${renderTable(columns, summary)}`;
}

function estimateTable(runs: readonly RunResult[]): string | undefined {
  if (runs[0].sampling === undefined) return undefined;
  const rows = groupsOf(runs, (run) => [comparedSettings(run), run.peerDelay]).map((seeds) => ({
    ...seeds[0],
    seeds: seeds.flatMap(({ sampling }) => sampling ?? []),
  }));
  const columns: TableColumn<(typeof rows)[number]>[] = [
    ...settingColumns(rows),
    { heading: 'D', cell: ({ peerDelay }) => peerDelay },
    ...ESTIMATE_COLUMNS.map(({ heading, cell }) => ({
      heading,
      cell: ({ seeds }: (typeof rows)[number]) => cell(seeds),
    })),
  ];
  return (
    `Estimates for the whole log, with 95% intervals\n${renderTable(columns, rows)}\n\n` +
    'The figures below describe only the sample, and may be far from those of the whole log.'
  );
}

function ceilingLine(runs: readonly RunResult[], where: string): string {
  const range = (format: (run: RunResult) => string): string => {
    const values = distinct(runs.map(format)).sort((a, b) => parseFloat(a) - parseFloat(b));
    return values.length > 1 ? `${values[0]} to ${values.at(-1)}` : values[0];
  };
  return (
    `Ceiling${where}, one infinite cache: latency ${range(({ ceiling }) => formatLatency(ceiling.latency))}, ` +
    `hits ${range(({ ceiling }) => formatPercent(ceiling.hitRatio))}, ` +
    `byte hits ${range(({ ceiling }) => formatPercent(ceiling.byteHitRatio))}`
  );
}

function ceilingLines(runs: readonly RunResult[]): string {
  return groupsOf(runs, ({ proxy }) => proxy)
    .map((alike, _, { length }) =>
      ceilingLine(alike, length > 1 ? ` for proxy ${alike[0].proxy ?? 'none'}` : ''),
    )
    .join('\n');
}

export function renderReplay(
  trace: Trace,
  { runs, summary, logged }: ReplayResult,
  perCache = false,
): string {
  const [first] = runs;
  const seed = distinct(runs.map((run) => run.seed));
  const setups = new Set(runs.map((run) => setupHeadline({ ...run, seed }, run.sizeBytes)));
  const headline = [traceHeadline(trace), ...(setups.size === 1 ? setups : [])].join('\n');
  if (summary !== undefined) {
    const more =
      'To see the traffic, each cache and any timeline, run one --seed. --json has them for all.';
    return paragraphs(
      headline,
      estimateTable(runs),
      `${seedTable(summary)}\n${more}`,
      boundTable(runs),
      ceilingLines(runs),
      legend(runs),
    );
  }

  const firstDelay = runs.filter(({ peerDelay }) => peerDelay === first.peerDelay);
  const oneDelay = firstDelay.length === runs.length;
  const times = [
    ...settingColumns(runs),
    LATENCY_COLUMN,
    ...(hasOriginTimes(trace) ? TIME_COLUMNS : []),
  ];
  const fewCaches = first.cacheCount > 1 && first.cacheCount <= MOST_CACHES_SHOWN;
  return paragraphs(
    headline,
    estimateTable(runs),
    oneDelay
      ? `Response time at D=${printable(first.peerDelay)}\n${renderTable<RunResult>(times, runs)}`
      : latencyByDelay(runs),
    outcomeTable(firstDelay) +
      (!oneDelay && runs.some(({ line }) => line === null)
        ? `\nThese are for D=${printable(first.peerDelay)}; --json has the others.`
        : ''),
    httpTable(firstDelay),
    logged && loggedTable(firstDelay, logged),
    levelTable(firstDelay),
    trafficTable(firstDelay),
    ...detailTables(firstDelay),
    adaptiveTable(runs),
    mistreatmentTable(runs),
    (perCache || (firstDelay.length === 1 && fewCaches)) && cacheTable(firstDelay, oneDelay),
    objectTable(firstDelay),
    ...timelineTables(firstDelay),
    boundTable(runs),
    ceilingLines(runs),
    legend(runs),
  );
}
