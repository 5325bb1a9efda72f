import type { Table4MeanRow } from '../../study/table4/seeds.js';
import { CELLS, type Table4Result, type Table4Row } from '../../study/table4/table4.js';
import { indices } from '../../support/collections.js';
import { formatCount, formatPercent } from '../../support/text.js';
import type { Trace } from '../../trace/trace.js';
import { setupHeadline } from '../headline.js';
import { traceHeadline } from '../trace-headline.js';
import {
  formatChange,
  formatLatency,
  intervalsFor,
  paragraphs,
  renderTable,
  type TableColumn,
} from './table.js';
import { wrap } from './wrap.js';

const DELAY: TableColumn<{ delay: number }> = {
  heading: 'D',
  align: 'left',
  cell: ({ delay }) => String(delay),
};

function searchLine(
  { method, replays, space, step }: Table4Result['search'],
  caches: number,
): string {
  if (method === 'exhaustive' || replays === space)
    return `Min and max are exact: all ${formatCount(space)} vectors were replayed.`;
  const all = Number.isSafeInteger(space)
    ? formatCount(space)
    : `${Math.round(1 / step) + 1}^${caches}`;
  return `Min and max are the best found in ${formatCount(replays)} replays of the ${all} vectors.`;
}

function latencyTitle({ refresh }: Table4Result['search']): string {
  return `Average latency (1 is no cache)${refresh === undefined ? '' : ` with refresh=${refresh}`}`;
}

function latencies({ rows, search }: Table4Result): string {
  const columns = CELLS.map((name) => ({
    heading: name,
    cell: (row: Table4Row) => formatLatency(row[name].latency),
  }));
  return `${latencyTitle(search)}\n${renderTable([DELAY, ...columns], rows)}`;
}

function levels(rows: Table4Row[]): string {
  const columns = (['equilibrium', 'min', 'max'] as const).map((name) => ({
    heading: name,
    align: 'left' as const,
    cell: (row: Table4Row) => row[name].dup.map((dup) => Number(dup.toFixed(4))).join('/'),
  }));
  return `Duplication levels, L/R for each cache\n${renderTable([DELAY, ...columns], rows)}`;
}

function equilibria({ rows, search, strategicSubstitutes }: Table4Result): string {
  const table = renderTable<Table4Row>(
    [
      DELAY,
      { heading: 'exact equilibria', cell: (row) => String(row.equilibria.length) },
      { heading: 'starts that cycled', cell: ({ cycles }) => `${cycles} of ${search.starts}` },
      {
        heading: 'regret',
        cell: ({ equilibrium: { regret } }) => (regret === 0 ? '0' : regret.toExponential(1)),
      },
      { heading: 'price of anarchy', cell: ({ priceOfAnarchy }) => priceOfAnarchy.toFixed(4) },
    ],
    rows,
  );
  return [
    'Best responses',
    table,
    'Regret is the most that one cache could gain by moving alone; at 0 the equilibrium is exact.',
    ...(strategicSubstitutes === null
      ? []
      : [
          `Strategic substitutes: in ${formatPercent(strategicSubstitutes)} of pairs, a cache duplicated no more when the others did.`,
        ]),
  ].join('\n');
}

function fairness(rows: Table4Row[], caches: number): string {
  const columns = indices(caches).map((cache) => ({
    heading: `cache ${cache + 1}`,
    cell({ min, equilibrium }: Table4Row): string {
      const [social, selfish] = [min.cacheLatency[cache], equilibrium.cacheLatency[cache]];
      if (social === null || selfish === null) return '-';
      return `${formatLatency(social)} ${formatChange(social - selfish)}`;
    },
  }));
  return `Each cache's latency at the min, and its change from the equilibrium (+ is worse off)\n${renderTable([DELAY, ...columns], rows)}`;
}

export function renderMeanTable4(
  trace: Trace,
  tables: readonly Table4Result[],
  rows: readonly Table4MeanRow[],
): string {
  const [{ setup, search }] = tables;
  const { words, cell } = intervalsFor(
    rows.flatMap((row) => CELLS.map((name) => row[name].high - row[name].low)),
  );
  const columns = CELLS.map((name): TableColumn<Table4MeanRow> => ({
    heading: name,
    cell: ({ [name]: { latency, high } }) =>
      cell(formatLatency(latency), formatLatency(high - latency)),
  }));
  return paragraphs(
    `${traceHeadline(trace)}\n${setupHeadline({ ...setup, seed: tables.map((table) => table.setup.seed) }, setup.capacityBytes)}`,
    `${latencyTitle(search)}: means of ${tables.length} seeds${words}\n${renderTable<Table4MeanRow>([DELAY, ...columns], rows)}`,
    "Each seed's own table, with its duplication levels, is in --json and in the database.",
  );
}

export function renderTable4(trace: Trace, result: Table4Result): string {
  const { rows, setup, search } = result;
  return paragraphs(
    `${traceHeadline(trace)}\n${setupHeadline(setup, setup.capacityBytes)}`,
    `${latencies(result)}\n${wrap(searchLine(search, setup.cacheCount))}`,
    levels(rows),
    equilibria(result),
    fairness(rows, setup.cacheCount),
  );
}
