// One JSON object a line. Nested keys are joined with dots.
import { distinct } from '../../support/collections.js';
import { fromByteString, quote, trimBlanks } from '../../support/text.js';
import {
  type ChosenColumn,
  mapColumns,
  missingColumns,
  parseColumns,
  simplify,
} from '../tables/columns.js';
import type { Format } from '../format.js';
import { tryJson, withByteEscapes } from '../json.js';
import { RowReader } from '../tables/rows.js';

type Cells = Map<string, string | undefined>;

const DEEPEST = 4;
/** Caddy's errors repeat the request that its access line has too. */
const isCaddyMessage = (cells: Cells): boolean =>
  /^http\.(?!log\.access)/.test(cells.get('logger') ?? '');

function flatten(value: object, prefix: string, depth: number, cells: Cells): Cells {
  for (const [key, item] of Object.entries(value) as [string, unknown][]) {
    if (typeof item === 'string') cells.set(prefix + key, item);
    else if (typeof item === 'number') cells.set(prefix + key, String(item));
    else if (typeof item === 'boolean' && /hit|cached/i.test(key))
      cells.set(prefix + key, String(item));
    else if (item === null) cells.set(prefix + key, '');
    else if (typeof item === 'object' && !Array.isArray(item) && depth < DEEPEST) {
      flatten(item, `${prefix}${key}.`, depth + 1, cells);
    }
  }
  return cells;
}

function parseCells(text: string): Cells | undefined {
  // A comma may follow, as in an array that is written one element a line.
  const line = trimBlanks(text).replace(/,$/, '');
  if (!line.startsWith('{') || !line.endsWith('}')) return undefined;
  const json = withByteEscapes(line);
  // Squid writes - and 000 in a number's place, and a 64-bit id would lose digits as a number.
  const bare = /(?<=[^\\]": ?)(-|0\d+|\d{16,20})(?= ?[,}])/g;
  // Text within a string may look like a bare value, so a line that is JSON as it stands counts too.
  const value = tryJson(json.replace(bare, '"$1"')) ?? tryJson(json);
  return typeof value === 'object' && value !== null ? flatten(value, '', 1, new Map()) : undefined;
}

function split(line: string): string[] | undefined {
  if (!/\} ?\{/.test(line) || parseCells(line) !== undefined) return undefined;
  const records = line.split(/(?<=\}) ?(?=\{)/);
  return records.every((record) => parseCells(record) !== undefined) ? records : undefined;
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
      mapColumns([...this.header, key], this.chosen)?.index ?? {};
    const caveat =
      `the key ${quote(fromByteString(key), 40)} is not read, since the start of the file lacks it. ` +
      'Read that part of the file apart.';
    const matters = [host, query, elapsed, result].includes(this.header.length);
    this.caveats.set(key, matters ? caveat : undefined);
  }
}

export const jsonLines: Format = {
  name: 'jsonl',
  aliases: ['json', 'json-lines', 'ndjson'],
  open(sample, options) {
    const objects = sample.map(parseCells).filter((cells) => cells !== undefined);
    if (objects.length === 0) return undefined;
    const header = distinct(objects.flatMap((cells) => [...cells.keys()]));
    const chosen = parseColumns(options.columns);
    const sparse = mapColumns(header, chosen)?.layout?.sparse;
    if (sparse !== undefined && !header.map(simplify).includes(simplify(sparse)))
      header.push(sparse);
    const map = mapColumns(header, chosen);
    if (map === undefined) throw missingColumns(header, chosen);

    const toRow = (cells: Cells, columns: Iterable<number>): (string | undefined)[] => {
      const row = [];
      for (const column of columns) row[column] = cells.get(header[column]);
      return row;
    };
    const requests = objects
      .filter((cells) => cells.has(header[map.index.url ?? 0]) && !isCaddyMessage(cells))
      .map((cells) => toRow(cells, header.keys()));
    const rows = new RowReader({ header, map, sample: requests, usualMark: '.' }, options);
    const lateKeys = new LateKeys(header, chosen);
    return {
      fields: rows.fields,
      logging: rows.logging,
      warnings: rows.warnings,
      columns: rows.columns,
      undecided: rows.undecided,
      split,
      fault(line) {
        const cells = parseCells(line);
        return cells && rows.fault(toRow(cells, rows.used));
      },
      parse(line, _, withHeaders) {
        if (/^[[\]]$/.test(trimBlanks(line))) return 'blank';
        const cells = parseCells(line);
        if (cells !== undefined && isCaddyMessage(cells)) return 'server-message';
        const record = cells && rows.read(toRow(cells, rows.used), withHeaders);
        if (cells !== undefined && record !== undefined) record.caveat = lateKeys.caveatFor(cells);
        return record;
      },
    };
  },
};
