// The tables of a replay that do not depend on the delay. Each takes one result for each run.
import { type CacheResult, everyCache, type RunResult } from '../../run/result.js';
import { totalOf } from '../../replay/metrics.js';
import { distinct, indices, sum } from '../../support/collections.js';
import { formatCount, formatPercent, splitCamelCase } from '../../support/text.js';
import { formatBytes } from '../../support/units.js';
import { LATENCY_COLUMN, settingColumns, SHARE_COLUMNS, STORE_COLUMNS } from './run-columns.js';
import { renderTable, type TableColumn } from './table.js';

const RUNS_A_TIMELINE = 4;
const CACHES_A_TABLE = 6;

export function outcomeTable(runs: readonly RunResult[]): string {
  return `Where requests were served\n${renderTable<RunResult>([...settingColumns(runs), ...SHARE_COLUMNS, ...STORE_COLUMNS], runs)}`;
}

export function trafficTable(runs: readonly RunResult[]): string | undefined {
  if (runs.every(({ messages }) => totalOf(messages) === 0)) return undefined;
  const count = (heading: string, of: (run: RunResult) => number): TableColumn<RunResult>[] =>
    runs.some((run) => of(run) > 0) ? [{ heading, cell: (run) => formatCount(of(run)) }] : [];
  const busiest = (run: RunResult): string =>
    formatPercent(
      everyCache(run).reduce((most, cache) => Math.max(most, cache.load.requests), 0),
      run.load.requests,
    );
  const columns: TableColumn<RunResult>[] = [
    ...settingColumns(runs),
    ...count('messages', ({ messages }) => totalOf(messages)),
    { heading: 'fetched', cell: ({ messageBytes }) => formatBytes(messageBytes.fetch) },
    {
      heading: 'overhead',
      cell: ({ messageBytes: { query, update } }) => formatBytes(query + update),
    },
    ...count('detours', ({ detours }) => detours),
    ...count('false hits', ({ falseHits }) => falseHits),
    ...count('false misses', ({ falseMisses }) => falseMisses),
    { heading: 'top load', cell: busiest },
  ];
  return (
    `Between caches (overhead is queries and updates; top load is the busiest cache's share of requests)\n` +
    renderTable(columns, runs)
  );
}

export function levelTable(runs: readonly RunResult[]): string | undefined {
  const rows = runs.flatMap((run) => (run.levels ?? []).map((level) => ({ ...run, own: level })));
  if (rows.length === 0) return undefined;
  type Row = (typeof rows)[number];
  const bytesAt = (row: Row): number =>
    sum(
      everyCache(row)
        .filter(({ level }) => level === row.own.level)
        .map((c) => c.capacityBytes),
    );
  const columns: TableColumn<Row>[] = [
    ...settingColumns(rows),
    { heading: 'level', cell: ({ own }) => String(own.level) },
    { heading: 'caches', cell: ({ own }) => formatCount(own.caches) },
    { heading: 'in all', cell: (row) => formatBytes(bytesAt(row)) },
    { heading: 'hits', cell: ({ own, requests }) => formatPercent(own.hits, totalOf(requests)) },
    { heading: 'byte hits', cell: ({ own, bytes }) => formatPercent(own.hitBytes, totalOf(bytes)) },
  ];
  return `Each level\n${renderTable(columns, rows)}`;
}

export function cacheTable(runs: readonly RunResult[], withLatency: boolean): string {
  const rows = runs.flatMap((run) =>
    everyCache(run).map((cache, i) => ({
      ...run,
      ...cache,
      evict: run.evict,
      cache: i + 1,
    })),
  );
  const alone = runs.length === 1;
  const columns: TableColumn<(typeof rows)[number]>[] = [
    ...(alone ? [] : settingColumns(runs)),
    { heading: 'cache', cell: ({ cache }) => String(cache) },
    { heading: 'size', cell: ({ capacityBytes }) => formatBytes(capacityBytes) },
    { heading: 'requests', cell: ({ requests }) => formatCount(totalOf(requests)) },
    { heading: 'load', cell: ({ load }) => formatCount(load.requests) },
    ...(withLatency
      ? [
          LATENCY_COLUMN,
          {
            heading: 'vs alone',
            cell: ({ costRatio }: CacheResult) => costRatio?.toFixed(3) ?? '-',
          },
        ]
      : []),
    ...SHARE_COLUMNS,
    ...(alone ? STORE_COLUMNS.slice(0, -1) : []),
  ];
  return `Each cache (load adds the requests of other caches)\n${renderTable(columns, rows)}`;
}

/** A policy's own figures: a row for each, and a column for the group and for each cache. */
export function detailTables(runs: readonly RunResult[]): string[] {
  const settings = settingColumns(runs);
  return runs.flatMap((run) => {
    const holders = [run, ...(run.cacheCount <= CACHES_A_TABLE ? run.caches : [])];
    const names = distinct(holders.flatMap(({ details = {} }) => Object.keys(details)));
    if (names.length === 0) return [];
    const show = (name: string, value?: number): string =>
      value === undefined
        ? ''
        : name.endsWith('Bytes')
          ? formatBytes(value)
          : Number.isInteger(value) || value > 100
            ? formatCount(value)
            : value.toFixed(2);
    const columns = holders.flatMap(({ details }, i): TableColumn<string>[] =>
      details
        ? [{ heading: i === 0 ? 'all' : `cache ${i}`, cell: (name) => show(name, details[name]) }]
        : [],
    );
    const label: TableColumn<string> = {
      heading: settings.map(({ cell }) => cell(run)).join(' '),
      align: 'left',
      cell: (name) => splitCamelCase(name, ' '),
    };
    return [renderTable([label, ...columns], names)];
  });
}

/** Ranks 1, 2, 5, 10, 20 and so on, and the last. */
export function objectTable(runs: readonly RunResult[]): string | undefined {
  const count = runs[0].objects?.length;
  if (count === undefined) return undefined;
  const ranks = indices(count).filter((i) => i === count - 1 || /^[125]0*$/.test(String(i + 1)));
  const columns = ranks.map((i): TableColumn<RunResult> => ({
    heading: formatCount(i + 1),
    cell: ({ objects = [] }) => {
      const { requests } = objects[i] ?? {};
      return requests ? formatPercent(requests.local + requests.peer, totalOf(requests)) : '-';
    },
  }));
  return `Hit ratio by popularity rank; --json and the view object_results have every rank\n${renderTable<RunResult>([...settingColumns(runs), ...columns], runs)}`;
}

export function timelineTables(runs: readonly RunResult[]): string[] {
  const starts = runs[0].timeline?.map(({ seconds }) => seconds);
  if (starts === undefined) return [];
  const settings = settingColumns(runs);
  // One unit and enough digits, so that no two rows look alike.
  const step = starts[1] ?? 1;
  const [unit, seconds] = step >= 1800 ? ['h', 3600] : step >= 30 ? ['min', 60] : ['s', 1];
  const digits = Math.max(
    Number.isInteger(step / seconds) ? 0 : 1,
    Math.ceil(-Math.log10(step / seconds)),
  );
  const columns = runs.map((run): TableColumn<number> => ({
    heading: settings.map(({ cell }) => cell(run)).join(' '),
    cell(i) {
      const requests = run.timeline?.[i].requests ?? { local: 0, peer: 0, origin: 0 };
      return formatPercent(requests.local + requests.peer, totalOf(requests));
    },
  }));
  const from: TableColumn<number> = {
    heading: 'from',
    cell: (i) => `${(starts[i] / seconds).toFixed(digits)} ${unit}`,
  };
  return indices(Math.ceil(runs.length / RUNS_A_TIMELINE)).map((table) => {
    const shown = columns.slice(table * RUNS_A_TIMELINE, (table + 1) * RUNS_A_TIMELINE);
    return `Hits over time, local and peer\n${renderTable([from, ...shown], indices(starts.length))}`;
  });
}
