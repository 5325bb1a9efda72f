import { type CellName, CELLS } from '../../../study/table4/table4.js';
import { IN_LIST, select } from '../../../store/select.js';
import type { Store } from '../../../store/store.js';
import { groupsOf, leastBy, spaced } from '../../../support/collections.js';
import { formatCount } from '../../../support/text.js';
import { formatLatency } from '../../terminal/table.js';
import { type ChartPoint, type Figures, gallery } from '../charts/figures.js';
import {
  DELAY_LABEL,
  describeSetup,
  LATENCY_LABEL,
  setupKey,
  sourceOf,
  USUAL_DELAY,
} from '../comparisons.js';
import { markup, type Markup, note, table } from '../markup.js';
import { COLOURS, look } from '../charts/palette.js';
import type { StoredResult, StoredSearch } from '../records.js';

const MOST_TABLES = 4;
const MOST_ROWS = 21;
const MOST_BANDS = 4;
/** Visited vectors are drawn as the range of latency in each of this many steps of duplication. */
const BINS = 40;

/** One Table 4, as means over its seeds. */
export interface MeanTable {
  setup: StoredResult;
  description: string;
  /** The newest seed's search. */
  search: StoredSearch;
  rows: (Record<CellName, number> & { delay: number; regret: number })[];
}

function describeTable({ cell, refresh }: StoredSearch, seeds: number[]): string {
  return describeSetup(cell, seeds) + (refresh === 'none' ? '' : `, refresh=${refresh}`);
}

export function readTables(store: Store, searches: StoredSearch[]): MeanTable[] {
  const key = ({ cell, method, step, starts, refresh, delays }: StoredSearch): unknown => [
    setupKey(cell),
    [method, step, starts, refresh, delays],
  ];
  return groupsOf(searches, key).map((repeats) => {
    const bySeed = groupsOf(repeats, ({ cell }) => cell.seed).map(([newest]) => newest);
    const [search] = bySeed;
    const means = CELLS.map((name) => `avg("${name}") AS "${name}"`).join();
    const rows = select<MeanTable['rows'][number]>(
      store,
      `SELECT delay, ${means}, max(regret) AS regret FROM table4
       WHERE experiment_id ${IN_LIST} GROUP BY delay ORDER BY delay`,
      JSON.stringify(bySeed.map(({ experiment }) => experiment.id)),
    );
    const seeds = bySeed.map(({ cell }) => cell.seed);
    return { setup: search.cell, description: describeTable(search, seeds), search, rows };
  });
}

function tablePart(figures: Figures, each: MeanTable): Markup {
  const { rows, search } = each;
  const chart = (name: string, title: string, label: string, overMin: boolean): Markup =>
    figures.xy({
      name,
      title,
      source: sourceOf(each),
      x: { label: DELAY_LABEL },
      y: { label },
      series: CELLS.map((cell, i) => ({
        label: cell,
        ...look(i),
        points: rows.map((row) => ({
          x: row.delay,
          y: overMin ? 100 * (row[cell] / row.min - 1) : row[cell],
        })),
      })),
    });
  const charts = rows.length > 1 && [
    chart('table4', 'Latency under five choices of duplication', LATENCY_LABEL, false),
    chart('table4-excess', 'How far each lies above the min', 'Latency above the min (%)', true),
  ];
  const body = spaced(rows, MOST_ROWS).map((row) => [
    row.delay,
    ...CELLS.map((cell) => formatLatency(row[cell])),
  ]);
  const inexact = rows.filter(({ regret }) => regret > 0).length;
  return markup`<h3>${sourceOf(each)}</h3>\n${table(['D', ...CELLS], body)}${note([
    search.method === 'exhaustive' ||
    search.replays === (Math.round(1 / search.step) + 1) ** search.cell.cacheCount
      ? 'Min and max are exact: every vector was replayed.'
      : `Min and max are the best found in ${formatCount(search.replays)} replays.`,
    inexact > 0 &&
      ` At ${inexact} of the delays no exact equilibrium was found, and the vector with the least regret stands in.`,
    body.length < rows.length && ` The table shows ${body.length} of ${rows.length} delays.`,
  ])}${charts && gallery(charts)}`;
}

export function table4Section(figures: Figures, tables: MeanTable[]): Markup[] {
  if (tables.length === 0) return [];
  return [
    note([
      "The latency of two-exit caches, as in Hosanagar and Tan's Table 4: with no duplication " +
        '(zero), with any (unmonitored), when each cache picks what is best for itself ' +
        '(equilibrium), and at the best and worst levels for the group.',
      tables.length > MOST_TABLES &&
        ` These are the newest ${MOST_TABLES} of ${tables.length} tables. Select others with --experiment.`,
    ]),
    ...tables.slice(0, MOST_TABLES).map((each) => tablePart(figures, each)),
  ];
}

function duplicationPart(
  store: Store,
  figures: Figures,
  { search, rows, setup }: MeanTable,
): Markup {
  const { id } = search.experiment;
  const source = sourceOf({ setup, description: describeTable(search, [setup.seed]) });
  const percent = { domain: [0, 100] };
  const bands = figures.xy({
    name: 'duplication',
    title: 'Latency against duplication',
    source,
    x: { label: 'Room for duplicates, L ÷ R of all caches (%)', ...percent },
    y: { label: LATENCY_LABEL },
    series: spaced(rows, MOST_BANDS).map(({ delay }, i) => ({
      label: `D = ${delay}`,
      ...look(i),
      points: select<ChartPoint>(
        store,
        `SELECT 100 * avg(duplication) AS x, min(latency) AS y, max(latency) AS high
         FROM table4_vectors WHERE experiment_id = ? AND delay = ?
         GROUP BY round(duplication * ${BINS}) ORDER BY x`,
        id,
        delay,
      ),
    })),
  });
  const { delay } = leastBy(rows, (row) => Math.abs(row.delay - USUAL_DELAY));
  const responses = groupsOf(
    select<ChartPoint & { cache: number }>(
      store,
      `SELECT cache, 100 * avg(others) AS x, 100 * avg(response) AS y FROM table4_responses
       WHERE experiment_id = ? AND delay = ? GROUP BY cache, round(others * ${BINS}) ORDER BY cache, x`,
      id,
      delay,
    ),
    ({ cache }) => cache,
  );
  const shown = spaced(responses, COLOURS.length);
  const some =
    shown.length < responses.length ? `, ${shown.length} of ${responses.length} caches` : '';
  return gallery([
    bands,
    shown.length > 0 &&
      figures.xy({
        name: 'responses',
        title: `Best responses at D = ${delay}${some}`,
        source,
        x: { label: "The other caches' L ÷ R (%)", ...percent },
        y: { label: "A cache's best L ÷ R (%)", ...percent },
        series: shown.map((points, i) => ({
          label: `cache ${points[0].cache}`,
          ...look(i),
          points,
        })),
      }),
  ]);
}

export function duplicationSection(store: Store, figures: Figures, tables: MeanTable[]): Markup[] {
  if (tables.length === 0) return [];
  return [
    note(
      'A cache of R bytes keeps up to L bytes that its peers may hold too. A vector is one L ÷ R for each cache. A band spans the ' +
        'vectors that the search visited, and its line follows the best of them. Best responses ' +
        'are those met on the way to an equilibrium, with near neighbours averaged.',
    ),
    ...tables.slice(0, MOST_TABLES).map((each) => duplicationPart(store, figures, each)),
  ];
}
