// The kinds of chart, and the figures that hold them.
import * as Plot from '@observablehq/plot';
import { spaced, sum } from '../../../support/collections.js';
import { markup, Markup } from '../markup.js';
import type { Chart } from './chart.js';
import { GREY, type Look } from './palette.js';
import { drawSvg, fitted } from './svg.js';

const MOST_POINTS = 121;
const MOST_SYMBOLS = 13;
const BAR_HEIGHT = 42;
/** Lines that are closer than this share of the plot's height hide each other. */
const TOUCHING = 0.005;
const DASH = 7;

export interface ChartPoint {
  x: number;
  y: number;
  /** The top of a band that starts at `low`, or else at `y`. */
  high?: number;
  low?: number;
}

export interface Series extends Look {
  label: string;
  points: ChartPoint[];
  /** Points with no line between them. */
  scattered?: boolean;
  /** Where the symbols stand, if not on the line. */
  dots?: ChartPoint[];
}

export interface Axis extends Plot.ScaleOptions {
  label: string;
}

interface Titled {
  /** The start of its file's name. */
  name: string;
  title: string;
  source: string;
}

export interface XyChart extends Titled {
  x: Axis;
  y: Axis;
  series: Series[];
  /** A dashed line to read the series against. */
  guide?: ChartPoint[];
  /** Values of x to mark with an upright dashed line. */
  marked?: number[];
}

export interface BarChart extends Titled {
  x: Axis;
  /** What each bar is. */
  of: string;
  parts: { label: string; colour: string; ink: string }[];
  bars: { label: string; amounts: number[] }[];
  /** The words on a part, if it has room for them. */
  format: (amount: number) => string;
}

/** Whether a quarter of a line, or its only point, lies on another. */
function coincide(a: Series, b: Series, tolerance: number): boolean {
  if (a.scattered || b.scattered) return false;
  const heights = new Map(b.points.map(({ x, y }) => [x, y]));
  const shared = a.points.filter(({ x, y }) => Math.abs(y - (heights.get(x) ?? NaN)) <= tolerance);
  const most = Math.max(a.points.length, b.points.length);
  return shared.length >= Math.min(most, Math.max(2, most / 4));
}

/** Of lines that coincide, the upper ones have gaps and the lower ones larger symbols, so all show. */
function seriesMarks(all: Series[], index: number, tolerance: number): Plot.Markish {
  const { points, colour, symbol, scattered, dots } = all[index];
  const [under, over] = [all.slice(0, index), all.slice(index + 1)].map(
    (others) => others.filter((other) => coincide(all[index], other, tolerance)).length,
  );
  const strokeDasharray = under > 0 ? `${DASH * (over + 1)} ${DASH * under}` : undefined;
  const kept = spaced(points, MOST_POINTS);
  const y1 = kept.map(({ y, low = y }) => low);
  const xy = { x: 'x', y: 'y' };
  return [
    kept.some(({ high }) => high !== undefined)
      ? Plot.areaY(kept, { x: 'x', y1, y2: 'high', fill: colour, fillOpacity: 0.25 })
      : null,
    scattered
      ? null
      : Plot.line(kept, { ...xy, stroke: colour, strokeWidth: 1.8, strokeDasharray }),
    Plot.dot(dots ?? (scattered || kept.length <= MOST_SYMBOLS ? kept : spaced(kept, 7)), {
      ...xy,
      fill: colour,
      symbol,
      r: scattered ? 4 : 3.5 + 2 * over,
    }),
  ];
}

/** Room around values that are all the same, from which no ticks would follow. */
function roomAround(values: number[]): Plot.ScaleOptions {
  const [first] = values;
  if (values.some((value) => value !== first)) return {};
  return { domain: [Math.min(0, 2 * first), Math.max(0, 2 * first) || Number(first === 0)] };
}

/** Draws a report's charts, and keeps each under a name of its own. */
export class Figures {
  readonly charts: Chart[] = [];
  private readonly counts = new Map<string, number>();

  xy({ x, y, series, guide, marked, ...titled }: XyChart): Markup {
    const drawn = series.filter(({ points }) => points.length > 0);
    const all = [...drawn.flatMap(({ points }) => points), ...(guide ?? [])];
    const [low, high] = [Math.min, Math.max].map((pick) =>
      all.reduce((end, point) => pick(end, point.y), all.at(0)?.y ?? 0),
    );
    const svg = drawSvg({
      ...titled,
      legend: drawn,
      xLabel: x.label,
      yLabel: y.label,
      plotHeight: 220,
      marginLeft: 54,
      x: { ticks: 6, inset: 8, ...roomAround(all.map((p) => p.x)), ...x, label: null },
      y: {
        ticks: 6,
        grid: true,
        nice: true,
        inset: 6,
        ...roomAround(all.map((p) => p.y)),
        ...y,
        label: null,
      },
      marks: [
        guide && Plot.line(guide, { x: 'x', y: 'y', stroke: GREY, strokeDasharray: '4 4' }),
        marked && Plot.ruleX(marked, { stroke: GREY, strokeDasharray: '4 4' }),
        drawn.map((_, i) => seriesMarks(drawn, i, TOUCHING * (high - low))),
      ],
    });
    return this.figure(titled, svg);
  }

  /** Each label lies above its bar, where a long one has the chart's whole width. */
  bars({ x, of, parts, bars, format, ...titled }: BarChart): Markup {
    const longest = Math.max(...bars.map(({ amounts }) => sum(amounts)));
    const marks = parts.map(({ colour, ink }, part) => {
      const pieces = bars.map(({ amounts }, row) => {
        const [start, amount] = [sum(amounts.slice(0, part)), amounts[part]];
        const text = amount > 0.11 * longest ? format(amount) : '';
        const y = { y1: row + 0.45, y2: row + 0.92, y: row + 0.69 };
        return { x1: start, x2: start + amount, x: start + amount / 2, ...y, text };
      });
      return [
        Plot.rect(pieces, { x1: 'x1', x2: 'x2', y1: 'y1', y2: 'y2', fill: colour }),
        Plot.text(pieces, { x: 'x', y: 'y', text: 'text', fill: ink, fontSize: 12 }),
      ];
    });
    const labels = bars.map(({ label }, row) => ({ y: row + 0.24, text: fitted(label) }));
    const svg = drawSvg({
      ...titled,
      legend: parts.length > 1 ? parts.map((part) => ({ ...part, symbol: 'square' })) : [],
      xLabel: x.label,
      yLabel: of,
      plotHeight: BAR_HEIGHT * bars.length,
      marginLeft: 16,
      x: { ticks: 5, domain: [0, longest || 1], ...x, label: null },
      y: { axis: null, domain: [bars.length, 0] },
      marks: [marks, Plot.text(labels, { y: 'y', text: 'text', frameAnchor: 'left' })],
    });
    return this.figure(titled, svg);
  }

  private figure({ name, title }: Titled, svg: string): Markup {
    const count = (this.counts.get(name) ?? 0) + 1;
    this.counts.set(name, count);
    const file = count === 1 ? `${name}.svg` : `${name}-${count}.svg`;
    this.charts.push({ file, title, svg });
    const address = `data:image/svg+xml;base64,${Buffer.from(svg).toString('base64')}`;
    return markup`<figure><figcaption><span>${title}</span> <a download="${file}" href="${address}">Save SVG</a></figcaption>${new Markup(svg)}</figure>\n`;
  }
}

/** Figures side by side, where the page is wide enough. */
export function gallery(figures: (Markup | false)[]): Markup {
  return markup`<div class="gallery">${figures}</div>\n`;
}
