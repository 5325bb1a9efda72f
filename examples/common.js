// What the examples share. Each prints its tables, and draws its figures into the folder `figures`.
// An argument scales their length: `node examples/outlier.js 0.1`.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { generateTrace, lineChartSvg, objectUrl, replay } from 'coopcache';

const FOLDER = 'figures';
const scale = Number(process.argv[2] ?? 1);
if (!(scale > 0 && Number.isFinite(scale))) {
  console.error('The argument scales the example, and must be a number above 0, such as 0.1.');
  process.exit(2);
}

/** The values to try. A very short run tries only the first and the last. */
export const tried = (values) => (scale < 0.01 ? [values[0], values.at(-1)] : values);

/** The values to try from `first` to `last`, `step` apart. */
export function steps(first, last, step) {
  const length = Math.round((last - first) / step) + 1;
  return tried(Array.from({ length }, (_, i) => Number((first + i * step).toPrecision(12))));
}

/** A synthetic trace with a client for each cache, and a function that replays it. */
export async function experiment(workload, { requests, ...options }) {
  const trace = await generateTrace(workload, {
    ...options,
    requests: Math.ceil(requests * scale),
  });
  const usual = {
    caches: trace.counts.clients,
    assign: 'round-robin',
    warmup: '10%',
    seed: options.seed,
  };
  const run = async (more) => (await replay(trace, { ...usual, ...more })).runs;
  return Object.assign(run, { trace });
}

/**
 * Replays an experiment once. The function that it returns counts the outcomes for the popularity
 * ranks from `first` to `last`, at one cache (from 1) or at all.
 */
export async function outcomesByRank(run, options) {
  const folder = mkdtempSync(join(tmpdir(), 'coopcache-example-'));
  let text;
  try {
    const outcomes = join(folder, 'outcomes.csv');
    await run({ ...options, warmup: 0, outcomes });
    text = readFileSync(outcomes, 'latin1');
  } finally {
    rmSync(folder, { recursive: true });
  }
  const { trace } = run;
  // A synthetic URL ends in its object's rank.
  const rankOf = Array.from({ length: trace.counts.objects }, (_, object) =>
    Number(/\d+$/.exec(objectUrl(trace, object))),
  );
  const warmup = trace.counts.requests / 10;
  const byCache = [];
  for (const [, request, cache, outcome] of text.matchAll(/^(\d+),(\d+),(\w+)/gm)) {
    if (request <= warmup) continue;
    const byRank = (byCache[cache] ??= []);
    (byRank[rankOf[trace.object[request - 1]]] ??= { local: 0, peer: 0, origin: 0 })[outcome]++;
  }
  return ({ first, last = first, cache }) => {
    const counts = (cache ? [byCache[cache] ?? []] : byCache).flatMap((byRank) =>
      byRank.slice(first, last + 1),
    );
    const [local, peer, origin] = ['local', 'peer', 'origin'].map((outcome) =>
      counts.reduce((sum, each) => sum + each[outcome], 0),
    );
    return { local, peer, origin, all: local + peer + origin };
  };
}

function cell(value) {
  if (typeof value === 'string' || Number.isInteger(value)) return value;
  if (!Number.isFinite(value)) return '-';
  return Math.abs(value) < 0.1 ? value.toPrecision(3) : value.toFixed(3);
}

/** Prints objects as a Markdown table. `from` says where the numbers come from. */
export function printTable(title, rows, from = 'synthetic') {
  const headings = [...new Set(rows.flatMap(Object.keys))];
  const lines = [
    headings,
    headings.map(() => '---'),
    ...rows.map((row) => headings.map((heading) => cell(row[heading]))),
  ];
  console.log(
    `${title} (${from})\n\n${lines.map((cells) => `| ${cells.join(' | ')} |`).join('\n')}\n`,
  );
}

/** A point for each item. A figure that no request has measured gets none. */
export const points = (items, xOf, yOf) =>
  items
    .map((item, i) => ({ x: xOf(item, i), y: yOf(item, i) }))
    .filter(({ y }) => Number.isFinite(y));

const SOURCES = {
  model: 'from the model',
  synthetic: 'a replay of synthetic requests',
  both: 'lines are the model; dots are a replay of synthetic requests',
};

/** Writes `figures/NAME.svg`. `from` is one of SOURCES, and the rest is for `lineChartSvg`. */
export async function drawFigure(name, from, chart) {
  const drawable = (all) => all?.filter(({ y }) => y > 0 || !chart.y.log);
  const svg = await lineChartSvg({
    ...chart,
    source: `${chart.title}; ${SOURCES[from]}`,
    series: chart.series.map(({ label, line, dots }) => ({
      label,
      line: drawable(line),
      dots: drawable(dots),
    })),
  });
  const path = join(FOLDER, `${name}.svg`);
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(path, svg);
  console.log(`Drew ${path}.\n`);
}

/** Prints a figure's points as a table, and draws it. */
export async function showFigure(name, from, chart) {
  const rows = new Map();
  for (const { label, line = [], dots = [] } of chart.series) {
    const columns = { [label]: line, [from === 'both' ? `${label}, replay` : `${label} `]: dots };
    for (const [heading, column] of Object.entries(columns)) {
      for (const { x, y } of column) rows.set(x, { ...rows.get(x), [heading]: y });
    }
  }
  printTable(
    `${chart.title}. ${chart.y.label}`,
    [...rows].sort(([a], [b]) => a - b).map(([x, row]) => ({ [chart.x.label]: x, ...row })),
    from === 'model' ? 'model' : 'synthetic',
  );
  await drawFigure(name, from, chart);
}
