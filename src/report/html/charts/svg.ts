// A plot as an SVG file that stands alone: its legend, labels and source are all inside it.
import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { legible, markup } from '../markup.js';
import type { Look } from './palette.js';
import { shortened, textWidth } from './text-width.js';

/** About a column of a paper, and narrow enough that a phone barely shrinks the text. */
const WIDTH = 440;
const FONT_SIZE = 13;
const SMALL_FONT_SIZE = 11;
const LINE = 19;
const SMALL_LINE = 14;
const EDGE = 10;
const SYMBOL_WIDTH = 16;
const MARGIN_RIGHT = 24;
/** Plot's tick and its padding, and a little space at the edge. */
const TICK_ROOM = 11;
const MOST_SOURCE_LINES = 4;

export interface Frame {
  title: string;
  /** Where the numbers come from. */
  source: string;
  legend: readonly (Look & { label: string })[];
  xLabel: string;
  /** It stands above the plot, where it reads level. */
  yLabel: string;
  plotHeight: number;
  /** It grows if the ticks' labels need more. */
  marginLeft: number;
  x: Plot.ScaleOptions;
  y: Plot.ScaleOptions;
  marks: Plot.Markish[];
}

export function fitted(text: string, width = WIDTH - 4 * EDGE, fontSize = FONT_SIZE): string {
  return shortened(legible(text), width, fontSize);
}

/** Where each entry starts, in pixels from the top left corner. */
function flow(labels: string[]): { left: number; top: number }[] {
  let [left, top] = [EDGE, EDGE + LINE / 2];
  return labels.map((label) => {
    const width = SYMBOL_WIDTH + textWidth(label, FONT_SIZE);
    if (left > EDGE && left + width > WIDTH - EDGE) [left, top] = [EDGE, top + LINE];
    const place = { left, top };
    left += width + EDGE;
    return place;
  });
}

/** Breaks the source between its clauses. What does not fit is still in the SVG's description. */
function sourceLines(source: string): string[] {
  const fit = (text: string): string => fitted(text, WIDTH - 2 * EDGE, SMALL_FONT_SIZE);
  const lines: string[] = [];
  for (const clause of legible(source).split(/(?<=;) /)) {
    const longer = `${lines.at(-1)} ${clause}`;
    if (lines.length > 0 && (lines.length === MOST_SOURCE_LINES || fit(longer) === longer))
      lines[lines.length - 1] = longer;
    else lines.push(clause);
  }
  return lines.map(fit);
}

/** The part of the DOM that is used here. */
interface Drawn {
  innerHTML: string;
  textContent: string;
  getAttribute(name: string): string;
  querySelectorAll(selector: string): Iterable<Drawn>;
  remove(): void;
}

function tickLabels(plot: Drawn, axis: 'x' | 'y'): { label: Drawn; x: number; width: number }[] {
  return [...plot.querySelectorAll(`[aria-label="${axis}-axis tick label"] text`)].map((label) => ({
    label,
    x: parseFloat(label.getAttribute('transform').replace('translate(', '')),
    width: textWidth(label.textContent, FONT_SIZE),
  }));
}

/** Drops the labels that would cross the edge, and keeps every nth of the rest, so that none touch. */
function thinTickLabels(plot: Drawn): void {
  const all = tickLabels(plot, 'x');
  const inside = all.filter(({ x, width }) => width / 2 < Math.min(x, WIDTH - x) - 1);
  const touching = (ticks: typeof all): boolean =>
    ticks.slice(1).some(({ x, width }, i) => x - ticks[i].x < (width + ticks[i].width) / 2 + 4);
  let kept = inside;
  for (let n = 2; touching(kept); n++) kept = inside.filter((_, i) => i % n === 0);
  for (const tick of all) if (!kept.includes(tick)) tick.label.remove();
}

function draw(frame: Frame, marginLeft: number): { plot: Drawn; height: number } {
  const { legend } = frame;
  const labels = legend.map(({ label }) => fitted(label));
  const places = flow(labels);
  const labelTop = (places.at(-1)?.top ?? -EDGE) + LINE + 6;
  const source = sourceLines(frame.source);
  const [marginTop, marginBottom, marginRight] = [
    labelTop + LINE,
    56 + SMALL_LINE * source.length,
    MARGIN_RIGHT,
  ];
  const xLabel = fitted(frame.xLabel, WIDTH - marginLeft + marginRight - 2 * EDGE);
  const height = marginTop + frame.plotHeight + marginBottom;
  const at = (left: number, top: number): { frameAnchor: 'top-left'; dx: number; dy: number } => ({
    frameAnchor: 'top-left',
    dx: left - marginLeft,
    dy: top - marginTop,
  });
  const write = (text: string, left: number, top: number, style?: Plot.TextOptions): Plot.Markish =>
    Plot.text([text], { ...at(left, top), textAnchor: 'start', lineAnchor: 'middle', ...style });

  const plot = Plot.plot({
    document: (parseHTML('<html></html>') as unknown as { document: never }).document,
    ...{ width: WIDTH, height, marginTop, marginRight, marginBottom, marginLeft },
    x: { label: null, ...frame.x },
    y: { label: null, ...frame.y },
    marks: [
      frame.marks,
      legend.map(({ colour, symbol }, i) => {
        const { left, top } = places[i];
        return [
          Plot.dot([0], { x: null, y: null, ...at(left + 5, top), fill: colour, symbol, r: 4.5 }),
          write(labels[i], left + SYMBOL_WIDTH, top),
        ];
      }),
      write(fitted(frame.yLabel), EDGE, labelTop),
      write(xLabel, (marginLeft + WIDTH - marginRight) / 2, height - marginBottom + 36, {
        textAnchor: 'middle',
      }),
      source.map((line, i) =>
        write(line, EDGE, height - marginBottom + 58 + i * SMALL_LINE, {
          fontSize: SMALL_FONT_SIZE,
          fill: '#595959',
        }),
      ),
    ],
  }) as unknown as Drawn;
  return { plot, height };
}

export function drawSvg(frame: Frame): string {
  // Plot chooses the ticks, so their labels are known only once it has drawn them.
  const first = draw(frame, frame.marginLeft);
  const needed = TICK_ROOM + Math.max(0, ...tickLabels(first.plot, 'y').map(({ width }) => width));
  const { plot, height } = needed > frame.marginLeft ? draw(frame, Math.ceil(needed)) : first;
  thinTickLabels(plot);

  // linkedom escapes `<` in text but not in attributes, so users' words go into text alone. Every
  // `<` here therefore opens a tag, within which numbers can be shortened.
  const shapes = plot.innerHTML
    .replace(/<style>[^<]*<\/style>/, '')
    .replace(/<[^>]*>/g, (tag) => tag.replace(/(\.\d\d)\d+/g, '$1'));
  // The white ground keeps it readable on a dark page. Without geometricPrecision, a browser may
  // round each character's width up to a whole pixel.
  const opening = markup`<svg xmlns="http://www.w3.org/2000/svg" role="img" viewBox="0 0 ${WIDTH} ${height}" width="${WIDTH}" height="${height}" font-family="Helvetica, Arial, sans-serif" font-size="${FONT_SIZE}" text-rendering="geometricPrecision" text-anchor="middle" color="#1f2328" fill="currentColor"><title>${frame.title}</title><desc>${frame.source}</desc><rect width="${WIDTH}" height="${height}" rx="6" fill="#fff"/>`;
  return `${opening.source}${shapes}</svg>\n`;
}
