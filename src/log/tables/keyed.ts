// Lines in which each value comes with its key, read as the rows of a table.
import { distinct } from '../../support/collections.js';
import { fromByteString, quote } from '../../support/text.js';
import type { Format, Parser } from '../format.js';
import type { ScanPlan } from '../scan/plan.js';
import {
  type ChosenColumn,
  mapColumns,
  missingColumns,
  parseColumns,
  simplify,
} from './columns.js';
import { RowReader } from './rows.js';
import type { CellReading } from './scan-cells.js';

export type Cells = Map<string, string | undefined>;

interface Syntax {
  parseCells: (line: string) => Cells | undefined;
  split?: Parser['split'];
  /** Whether a line is the server's own message, although it names a request. */
  isMessage?: (cells: Cells) => boolean;
  isBlank?: (line: string) => boolean;
  /** From the sample's keys, and its lines that are requests. */
  scanPlan?: (reading: CellReading, header: string[], lines: string[]) => ScanPlan | undefined;
}

const MOST_KEYS = 1000;

/** Finds keys that would have been read, had the sample shown them. */
class LateKeys {
  private readonly caveats: Map<string, string | undefined>;

  constructor(
    private readonly header: string[],
    private readonly chosen: ChosenColumn[],
  ) {
    this.caveats = new Map(header.map((key) => [key, undefined]));
  }

  caveatFor(cells: Cells): string | undefined {
    for (const key of cells.keys()) {
      if (!this.caveats.has(key) && this.caveats.size < MOST_KEYS) this.learn(key);
      const caveat = this.caveats.get(key);
      if (caveat !== undefined) return caveat;
    }
    return undefined;
  }

  private learn(key: string): void {
    const { host, query, elapsed, result } =
      mapColumns([...this.header, key], this.chosen, true)?.index ?? {};
    const caveat =
      `the key ${quote(fromByteString(key), 40)} is not read, since the start of the file lacks it. ` +
      'Save those lines as a file of their own.';
    const matters = [host, query, elapsed, result].includes(this.header.length);
    this.caveats.set(key, matters ? caveat : undefined);
  }
}

export function keyedFormat(name: string, aliases: string[], syntax: Syntax): Format {
  const { parseCells, split, isMessage, isBlank } = syntax;
  const open: Format['open'] = (sample, options) => {
    const parsed = sample.map(parseCells);
    const objects = parsed.filter((cells) => cells !== undefined);
    if (objects.length === 0) return undefined;
    const header = distinct(objects.flatMap((cells) => [...cells.keys()]));
    const chosen = parseColumns(options.columns);
    const sparse = mapColumns(header, chosen, true)?.layout?.sparse;
    if (sparse !== undefined && !header.map(simplify).includes(simplify(sparse)))
      header.push(sparse);
    const map = mapColumns(header, chosen, true);
    if (map === undefined) throw missingColumns(header, chosen);

    const toRow = (cells: Cells, columns: Iterable<number>): (string | undefined)[] => {
      const row = [];
      for (const column of columns) row[column] = cells.get(header[column]);
      return row;
    };
    const isRequest = (cells: Cells | undefined): boolean =>
      cells !== undefined && cells.has(header[map.index.url ?? 0]) && !isMessage?.(cells);
    const requests = objects.filter(isRequest).map((cells) => toRow(cells, header.keys()));
    const rows = new RowReader({ header, map, sample: requests, usualMark: '.' }, options);
    const lateKeys = new LateKeys(header, chosen);
    return {
      ...rows.traits,
      split,
      scanPlan() {
        const reading = rows.cellReading();
        const lines = sample.filter((_, i) => isRequest(parsed[i]));
        return reading && syntax.scanPlan?.(reading, header, lines);
      },
      fault(line) {
        const cells = parseCells(line);
        return cells && rows.fault(toRow(cells, rows.used));
      },
      parse(line, _, withHeaders) {
        if (isBlank?.(line)) return 'blank';
        const cells = parseCells(line);
        if (cells !== undefined && isMessage?.(cells)) return 'server-message';
        const record = cells && rows.read(toRow(cells, rows.used), withHeaders);
        if (cells !== undefined && record !== undefined) record.caveat = lateKeys.caveatFor(cells);
        return record;
      },
    };
  };
  return { name, aliases, open };
}
