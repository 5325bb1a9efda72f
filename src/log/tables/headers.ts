// A table's header, and the later ones of files that were joined, or of a server whose logging was
// changed. Rows below those are put back in the first header's order.
import { fromByteString, quote, trimBlanks } from '../../support/text.js';
import { columnsRead, NO_COLUMN, simplify } from './columns.js';
import { withoutMark } from '../wrappers/decode.js';
import { Ambiguous } from '../format.js';
import type { Row, Table } from './rows.js';

/** A number, a date, an address, a path or a URL, none of which names a column. */
const DATA = /^\d[\d.,:/ TZe+-]*$|^\/|:\/\//;

export const holdsData = (row: readonly string[]): boolean => row.some((cell) => DATA.test(cell));

/** A line's cells. A header may stand in a comment, whose `#` is then no cell. */
export interface Line {
  cells: string[];
  kind: 'w3c' | 'comment' | 'plain';
}

export function lineOf(text: string, delimiter: string, cells: string[] = []): Line {
  const trimmed = trimBlanks(withoutMark(text));
  // The W3C extended format parts its names with blanks, whatever parts its cells.
  const names = /^#Fields:[ \t]*(.+)$/is.exec(trimmed)?.[1].split(/[ \t]+/);
  if (names !== undefined) return { cells: names, kind: 'w3c' };
  if (!trimmed.startsWith('#')) return { cells, kind: 'plain' };
  return { cells: delimiter === ' ' && cells[0] === '#' ? cells.slice(1) : cells, kind: 'comment' };
}

/** A row that is too wide without its empty cells, if that makes it as wide as its header. */
export function withoutGaps(cells: string[], width: number): string[] {
  if (cells.length <= width) return cells;
  const filled = cells.filter((cell) => cell !== '');
  return filled.length === width ? filled : cells;
}

const namesIn = (row: readonly string[]): string[] =>
  row.map((name) => simplify(fromByteString(name)));

/** Where the rows under the latest header have the columns that are read. */
export class ColumnOrder {
  private readonly names: string[];
  /** By the first header's column, the latest's, or -1. */
  private places: number[] = [];
  private width = 0;
  private needed = 0;
  private moved = false;
  /** A field whose column the latest header lacks, and that column. */
  private lost?: [field: string, column: number];

  constructor(
    private readonly table: Pick<Table, 'header' | 'map'>,
    private readonly kind: Line['kind'],
  ) {
    this.names = namesIn(table.header);
    this.reset();
  }

  /** For a pass that starts at the top of the file. */
  reset(): void {
    this.follow(this.table.header);
  }

  get isAsAtFirst(): boolean {
    return !this.moved && this.width === this.names.length;
  }

  /** Whether a line is a header. If so, it holds from here on. */
  takes(line: Line): boolean {
    const found = this.isHeader(line);
    if (found) this.follow(line.cells);
    return found;
  }

  /** ProxySG leaves two spaces after some cells. A W3C row has no empty cells of its own. */
  tidy(cells: string[]): string[] {
    return this.kind === 'w3c' ? withoutGaps(cells, this.width) : cells;
  }

  /** Whether a row has every column that is read. More cells mean an unquoted delimiter. */
  fits(cells: readonly string[], filled: number): boolean {
    return filled <= this.width && cells.length >= this.needed;
  }

  arrange(cells: Row): Row {
    return this.moved ? this.places.map((place) => cells[place]) : cells;
  }

  /** Rows that lack a column would pass for requests of no size, time or client. */
  requireAll(): void {
    if (this.lost === undefined) return;
    const [field, column] = this.lost;
    throw new Ambiguous(
      `the header above this line lacks ${quote(fromByteString(this.table.header[column]), 40)}, which another ` +
        `header in the file has. Split the file at that header` +
        (field === 'url'
          ? '.'
          : `, or leave the column unread with --columns ${field}=${NO_COLUMN}.`),
    );
  }

  private isHeader({ cells, kind }: Line): boolean {
    // Without a first header, columns go by number.
    if (holdsData(cells) || holdsData(this.table.header)) return false;
    if (kind === 'w3c') return true;
    const names = namesIn(cells);
    const shared = new Set(this.names.filter((name) => name !== '' && names.includes(name))).size;
    // A remark may mention columns too.
    const plausible = kind === 'plain' || (this.kind === 'comment' && shared > cells.length / 2);
    return plausible && shared >= 2;
  }

  private follow(header: readonly string[]): void {
    const names = namesIn(header);
    const used = columnsRead(this.table.map).map(([, column]) => column);
    this.places = this.names.map((name, i) => (names[i] === name ? i : names.indexOf(name)));
    this.moved = this.places.some((place, column) => place !== column);
    // W3C rows write - for an empty cell, so a short one has lost a cell and moved the others.
    const last = Math.max(...used.map((column) => this.places[column]));
    this.needed = this.kind === 'w3c' ? header.length : last + 1;
    this.width = header.length;
    this.lost = columnsRead(this.table.map).find(([, column]) => this.places[column] < 0);
  }
}
