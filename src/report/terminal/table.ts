// The package `table` throws on wrapping some wide characters, so columns are laid out here.
import stringWidth from 'string-width';
import wrapAnsi from 'wrap-ansi';
import { indices, sum } from '../../support/collections.js';
import { TIE } from '../../support/statistics.js';
import { printable } from '../../support/text.js';
import { WIDEST } from './wrap.js';

export interface TableColumn<T> {
  heading: string;
  cell: (row: T) => string;
  align?: 'left' | 'right';
}

/** What the leading columns of a split table must leave to the others. */
const LEAST_ROOM = 48;
const WIDEST_FIGURE = 24;
/** Text is not broken into narrower lines than this to save splitting a table. */
const NARROWEST = { text: 16, names: 28 };
const GAP = 2;

interface Sized {
  /** The heading, and then the rows. */
  cells: string[];
  align: 'left' | 'right';
  width: number;
}

const widthOf = (columns: readonly Sized[]): number => sum(columns.map(({ width }) => width + GAP));

/** Narrows the widest columns until all fit the room, or are down to `least`. Figures stay whole. */
function narrowed(columns: readonly Sized[], room: number, least: number): Sized[] {
  const capped = (most: number): Sized[] =>
    columns.map((column) =>
      column.align === 'left' || column.width > WIDEST_FIGURE
        ? { ...column, width: Math.min(column.width, most) }
        : column,
    );
  let most = room;
  while (most > least && widthOf(capped(most)) > room) most--;
  return capped(most);
}

/** Breaks at spaces and between the values of a list, and within a word only if it must. */
function broken(text: string, width: number): string[] {
  const lines = [''];
  for (const piece of text.split(/(?<=[ /:,])/)) {
    if (stringWidth((lines.at(-1) + piece).trimEnd()) <= width) {
      lines[lines.length - 1] += piece;
    } else {
      lines.push(...wrapAnsi(piece, width, { hard: true, trim: false }).split('\n'));
    }
  }
  return lines.map((line) => line.trim()).filter((line) => line !== '');
}

function linesOf({ cells, width, align }: Sized, row: number): string[] {
  const lines = stringWidth(cells[row]) > width ? broken(cells[row], width) : [cells[row]];
  return lines.map((line) => {
    const padding = ' '.repeat(Math.max(0, width - stringWidth(line)));
    return align === 'left' ? line + padding : padding + line;
  });
}

function draw(columns: readonly Sized[]): string {
  const headed = columns.some(({ cells }) => cells[0] !== '');
  return indices(columns[0].cells.length)
    .slice(headed ? 0 : 1)
    .flatMap((row) => {
      const cells = columns.map((column) => linesOf(column, row));
      return indices(Math.max(...cells.map(({ length }) => length))).map((line) =>
        cells
          .map((lines, i) => lines[line] ?? ' '.repeat(columns[i].width))
          .join(' '.repeat(GAP))
          .trimEnd(),
      );
    })
    .join('\n');
}

/** Several tables, each of which repeats the first `keys` columns. */
function split(columns: readonly Sized[], keys: number): string {
  const leading = narrowed(columns.slice(0, keys), WIDEST + GAP - LEAST_ROOM, 4);
  const room = WIDEST + GAP - widthOf(leading);
  const parts: Sized[][] = [];
  for (const column of columns.slice(keys)) {
    const fitted = { ...column, width: Math.min(column.width, room - GAP) };
    const last = parts.at(-1);
    if (last !== undefined && widthOf([...last, fitted]) <= room) last.push(fitted);
    else parts.push([fitted]);
  }
  return parts.map((part) => draw([...leading, ...part])).join('\n\n');
}

/**
 * A table that fits the usual width. Columns are aligned right unless they say otherwise. If it is
 * too wide, long text is broken into lines. Failing that it is split, and each part repeats the
 * leading text columns, or in a `plain` table the rows' numbers.
 */
export function renderTable<T>(
  columns: readonly TableColumn<T>[],
  rows: readonly T[],
  { plain = false } = {},
): string {
  const sized = columns.map(({ heading, cell, align = 'right' }): Sized => {
    const cells = [heading, ...rows.map(cell)].map(printable);
    return {
      cells,
      align,
      width: cells.reduce((most, text) => Math.max(most, stringWidth(text)), 1),
    };
  });
  if (widthOf(sized) <= WIDEST + GAP) return draw(sized);
  const keys = plain ? 0 : sized.findIndex(({ align }) => align !== 'left');
  const narrow = narrowed(sized, WIDEST + GAP, keys > 0 ? NARROWEST.names : NARROWEST.text);
  if (widthOf(narrow) <= WIDEST + GAP) return draw(narrow);
  if (keys > 0) return split(sized, keys);
  const numbers = ['#', ...rows.map((_, row) => String(row + 1))];
  return split(
    [{ cells: numbers, align: 'right', width: String(rows.length).length }, ...sized],
    1,
  );
}

/** Labels and their values. */
export function renderFacts(facts: readonly (readonly [string, string])[]): string {
  return renderTable<readonly string[]>(
    [0, 1].map((i) => ({ heading: '', align: 'left', cell: (fact) => fact[i] })),
    facts,
  );
}

export function formatLatency(latency: number | null): string {
  return latency === null ? '-' : latency.toFixed(4);
}

export function paragraphs(...parts: (string | false | undefined)[]): string {
  return `${parts.filter((part) => part).join('\n\n')}\n`;
}

/** With its sign, unless it rounds to nothing. */
export function formatChange(change: number): string {
  const size = formatLatency(Math.abs(change));
  return (Number(size) === 0 ? ' ' : change < 0 ? '-' : '+') + size;
}

export interface Intervals {
  /** What follows "means of 3 seeds". */
  words: string;
  /** A mean and half its interval's width, both formatted. */
  cell: (mean: string, margin: string) => string;
}

/** Where the seed changes nothing, an interval of no width would read as certainty. */
export function intervalsFor(widths: readonly number[]): Intervals {
  return widths.some((width) => width > TIE)
    ? { words: ', with 95% intervals', cell: (mean, margin) => `${mean} ±${margin}` }
    : { words: ', which all agree; --assign random shows the noise', cell: (mean) => mean };
}
