// A chart of a program's own numbers, drawn as the report draws its charts.
import { z } from 'zod';
import { indices } from '../../../support/collections.js';
import { UsageError } from '../../../support/errors.js';
import { type Axis, Figures } from './figures.js';
import { COLOURS, look } from './palette.js';

interface Point {
  x: number;
  y: number;
  /** The ends of a band around a line, such as a confidence interval. */
  low?: number;
  high?: number;
}

export interface LineChart {
  /** The SVG's own title, which is not drawn. */
  title: string;
  /** Small print under the chart. Its lines break after semicolons. */
  source?: string;
  x: { label: string; log?: boolean };
  y: { label: string; log?: boolean };
  /** A series' line and dots share a colour, as for a model and its replay. */
  series: { label: string; line?: Point[]; dots?: Point[] }[];
}

const number = z.number();
const points = z
  .array(z.strictObject({ x: number, y: number, low: number.optional(), high: number.optional() }))
  .optional();
const axis = z.strictObject({ label: z.string(), log: z.boolean().optional() });
const LINE_CHART = z.strictObject({
  title: z.string(),
  source: z.string().optional(),
  x: axis,
  y: axis,
  series: z
    .array(z.strictObject({ label: z.string(), line: points, dots: points }))
    .max(COLOURS.length),
});

function axisOf({ label, log }: LineChart['x'], values: number[]): Axis {
  if (!log) return { label };
  if (values.some((value) => value <= 0)) {
    throw new UsageError('A chart with a log axis needs values above 0 on it.');
  }
  const logs = values.map(Math.log10).sort((a, b) => a - b);
  const [first, last] = [Math.floor(logs[0]), Math.ceil(logs[logs.length - 1])];
  const decades = Math.max(1, last - first);
  const ticks = indices(decades + 1)
    .flatMap((i) => (decades > 2 ? [1] : [1, 2, 5]).map((step) => Number(`${step}e${first + i}`)))
    .map(Math.log10);
  const low = ticks.findLast((tick) => tick <= logs[0]) ?? first;
  const high = ticks.find((tick) => tick > low && tick >= logs[logs.length - 1]) ?? last;
  return {
    label: `${label} (log scale)`,
    // A scale of type log would add ticks without labels.
    transform: Math.log10,
    domain: [low, high],
    nice: false,
    ticks: ticks.filter((tick) => tick >= low && tick <= high),
    tickFormat: (power: number) => String(Number((10 ** power).toPrecision(1))),
  };
}

export function drawLineChart(chart: LineChart): string {
  const [issue] = LINE_CHART.safeParse(chart).error?.issues ?? [];
  if (issue) throw new UsageError(`${['chart', ...issue.path].join('.')}: ${issue.message}.`);
  const { title, source = '', series } = chart;
  const all = series.flatMap(({ line = [], dots = [] }) => [...line, ...dots]);
  if (all.length === 0) throw new UsageError('A chart needs at least one point.');
  const [xs, ys] = [
    all.map(({ x }) => x),
    all.flatMap(({ y, low = y, high = y }) => [y, low, high]),
  ];
  // Where dots mean something of their own, a symbol on a line would pass for one.
  const hasDots = series.some(({ dots }) => dots !== undefined);
  const figures = new Figures();
  figures.xy({
    ...{ name: 'chart', title, source },
    x: axisOf(chart.x, xs),
    y: axisOf(chart.y, ys),
    series: series.map(({ label, line = [], dots = [] }, i) => ({
      label,
      ...look(i),
      ...(line.length === 0
        ? { points: dots, scattered: true }
        : { points: line, ...(hasDots && { dots }) }),
    })),
  });
  return figures.charts[0].svg;
}
