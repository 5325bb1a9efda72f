// Lines of CSV to cells. fast-csv gives up on a whole file at one stray quote, so it is handed
// only the quoted lines that are well formed, and a damaged line costs that line alone.
import { trimBlanks } from '../../support/text.js';
import { withoutMark } from '../wrappers/decode.js';

export const DELIMITERS = [',', ';', '\t', '|'];
const MOST_LINES_IN_A_CELL = 8;

/** A log that was truncated while open starts with NULs. */
const withoutLeader = (line: string): string => withoutMark(line).replace(/^\0+(?=[^\0])/, '');

export class CellSplitter {
  private quoted = new Map<string, string[]>();

  constructor(readonly delimiter: string) {}

  /** The cells of a line in the batch that `prepare` gave out last. */
  cells(line: string): string[] | undefined {
    const cells = line.includes('"') ? this.quoted.get(line) : line.split(this.delimiter);
    return cells?.map(trimBlanks);
  }

  /** A cell that spans lines is gathered into its first line, and the others become blank. */
  prepare(batch: string[], atEnd: boolean): Promise<string[]> {
    const lines = batch.map(withoutLeader);
    return this.unquote(lines.slice(0, this.joinLines(lines, atEnd)));
  }

  /** All lines at once, for a sample or a small file. */
  async rows(lines: string[]): Promise<(string[] | undefined)[]> {
    return (await this.prepare(lines, true)).map((line) => this.cells(line));
  }

  /** Returns how many lines are settled; the others wait for the next batch. */
  private joinLines(lines: string[], atEnd: boolean): number {
    for (let i = 0; i < lines.length; i++) {
      if (!lines[i].includes('"') || this.quoting(lines[i]) !== 'open') continue;
      if (!atEnd && i + MOST_LINES_IN_A_CELL > lines.length) return i;
      const limit = Math.min(lines.length, i + MOST_LINES_IN_A_CELL);
      for (let end = i + 2; end <= limit; end++) {
        const joined = lines.slice(i, end).join('\n');
        const quoting = this.quoting(joined);
        if (quoting === 'closed') lines.fill('', i, end)[i] = joined;
        if (quoting !== 'open') break;
      }
    }
    return lines.length;
  }

  private quoting(text: string): 'closed' | 'open' | 'broken' {
    const line = text.replace(/\r$/, '');
    let state: 'start' | 'plain' | 'quoted' | 'after' = 'start';
    for (let i = 0; i < line.length; i++) {
      const character = line[i];
      if (state === 'quoted') {
        if (character === '"' && line[i + 1] === '"') i++;
        else if (character === '"') state = 'after';
      } else if (character === this.delimiter) state = 'start';
      else if (character === '\r' || character === '\n') return 'broken';
      else if (character === ' ' || character === '\t') continue;
      else if (state === 'after') return 'broken';
      else if (state === 'start' && character === '"') state = 'quoted';
      else if (state === 'start') {
        // fast-csv skips these when it looks for an opening quote.
        if (/\s/.test(character)) return 'broken';
        state = 'plain';
      }
    }
    return state === 'quoted' ? 'open' : 'closed';
  }

  private async unquote(lines: string[]): Promise<string[]> {
    const quoted = lines.filter((line) => line.includes('"') && this.quoting(line) === 'closed');
    this.quoted = new Map();
    if (quoted.length === 0) return lines;
    const { parseString } = await import('fast-csv');
    const text = quoted.map((line) => line.replace(/\r$/, '')).join('\n');
    const rows = (await parseString(text, { delimiter: this.delimiter }).toArray()) as string[][];
    quoted.forEach((line, i) => this.quoted.set(line, rows[i]));
    return lines;
  }
}
