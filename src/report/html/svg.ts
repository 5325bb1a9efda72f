// A plot as an SVG file that stands alone: its legend, labels and source are all inside it.
import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { legible, markup } from './markup.js';
import type { Look } from './palette.js';

/** About a column of a paper, and narrow enough that a phone barely shrinks the text. */
const WIDTH = 440;
const FONT_SIZE = 13;
const SMALL_FONT_SIZE = 11;
/** A generous mean, in ems: there are no fonts here to measure with. */
const CHARACTER_WIDTH = 0.58;
const LINE = 19;
const SMALL_LINE = 14;
const EDGE = 10;
const SYMBOL_WIDTH = 16;

export interface Frame {
  title: string;
  /** Where the numbers come from. */
  source: string;
  legend: readonly (Look & { label: string })[];
  xLabel: string;
  /** It stands above the plot, where it reads level. */
  yLabel: string;
  plotHeight: number;
  marginLeft: number;
  x: Plot.ScaleOptions;
  y: Plot.ScaleOptions;
  marks: Plot.Markish[];
}

/** Cuts out the middle, as the ends tell names apart. */
export function fitted(text: string, width = WIDTH - 4 * EDGE, fontSize = FONT_SIZE): string {
  const characters = [...legible(text)];
  const room = Math.floor(width / (CHARACTER_WIDTH * fontSize));
  if (characters.length <= room) return characters.join('');
  const half = Math.floor((room - 1) / 2);
  return [...characters.slice(0, half), '…', ...characters.slice(-half)].join('');
}

/** Where each entry starts, in pixels from the top left corner. */
function flow(labels: string[]): { left: number; top: number }[] {
  let [left, top] = [EDGE, EDGE + LINE / 2];
  return labels.map((label) => {
    const width = SYMBOL_WIDTH + label.length * CHARACTER_WIDTH * FONT_SIZE;
    if (left > EDGE && left + width > WIDTH - EDGE) [left, top] = [EDGE, top + LINE];
    const place = { left, top };
    left += width + EDGE;
    return place;
  });
}

/** Breaks the source between its clauses. What does not fit is still in the SVG's description. */
function sourceLines(source: string): string[] {
  const fit = (text: string): string => fitted(text, WIDTH + 4 * EDGE, SMALL_FONT_SIZE);
  const lines: string[] = [];
  for (const clause of legible(source).split(/(?<=;) /)) {
    const longer = `${lines.at(-1)} ${clause}`;
    if (lines.length > 0 && (lines.length === 3 || fit(longer) === longer))
      lines[lines.length - 1] = longer;
    else lines.push(clause);
  }
  return lines.map(fit);
}

export function drawSvg(frame: Frame): string {
  const { legend, marginLeft } = frame;
  const labels = legend.map(({ label }) => fitted(label));
  const places = flow(labels);
  const labelTop = (places.at(-1)?.top ?? -EDGE) + LINE + 6;
  const source = sourceLines(frame.source);
  const [marginTop, marginBottom, marginRight] = [
    labelTop + LINE,
    56 + SMALL_LINE * source.length,
    24,
  ];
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
      write(frame.yLabel, EDGE, labelTop),
      write(frame.xLabel, (marginLeft + WIDTH - marginRight) / 2, height - marginBottom + 36, {
        textAnchor: 'middle',
      }),
      source.map((line, i) =>
        write(line, EDGE, height - marginBottom + 58 + i * SMALL_LINE, {
          fontSize: SMALL_FONT_SIZE,
          fill: '#595959',
        }),
      ),
    ],
  }) as unknown as { innerHTML: string };

  // linkedom escapes `<` in text but not in attributes, so users' words go into text alone. Every
  // `<` here therefore opens a tag, within which numbers can be shortened.
  const shapes = plot.innerHTML
    .replace(/<style>[^<]*<\/style>/, '')
    .replace(/<[^>]*>/g, (tag) => tag.replace(/(\.\d\d)\d+/g, '$1'));
  // The white ground keeps it readable on a dark page.
  const opening = markup`<svg xmlns="http://www.w3.org/2000/svg" role="img" viewBox="0 0 ${WIDTH} ${height}" width="${WIDTH}" height="${height}" font-family="Helvetica, Arial, sans-serif" font-size="${FONT_SIZE}" text-anchor="middle" color="#1f2328" fill="currentColor"><title>${frame.title}</title><desc>${frame.source}</desc><rect width="${WIDTH}" height="${height}" rx="6" fill="#fff"/>`;
  return `${opening.source}${shapes}</svg>\n`;
}
