// One JSON object a line. Nested keys are joined with dots.
import { trimBlanks } from '../../support/text.js';
import { tryJson, withByteEscapes } from '../json.js';
import { type Cells, keyedFormat } from '../tables/keyed.js';
import { jsonPlan } from './json-scan.js';

const DEEPEST = 4;
const LOGGER = 'logger';
/** Caddy's errors repeat the request that its access line has too. */
const isCaddyMessage = (cells: Cells): boolean =>
  /^http\.(?!log\.access)/.test(cells.get(LOGGER) ?? '');

function flatten(value: object, prefix: string, depth: number, cells: Cells): Cells {
  for (const [key, item] of Object.entries(value) as [string, unknown][]) {
    if (typeof item === 'string') cells.set(prefix + key, item);
    else if (typeof item === 'number') cells.set(prefix + key, String(item));
    else if (typeof item === 'boolean' && /hit|cached/i.test(key))
      cells.set(prefix + key, String(item));
    // Caddy lists each header's values.
    else if (Array.isArray(item) && /cache(?:-status)?$/i.test(key))
      cells.set(prefix + key, item.join(', '));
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

export const jsonLines = keyedFormat('jsonl', ['json', 'json-lines', 'ndjson'], {
  parseCells,
  split,
  isMessage: isCaddyMessage,
  scanPlan: (reading, header, lines) => jsonPlan(reading, header, lines, [LOGGER]),
  isBlank: (line) => /^[[\]]$/.test(trimBlanks(line)),
});
