// Lines of labelled values: LTSV's `key:value` between tabs, and logfmt's `key=value` between spaces.
import { trimBlanks } from '../../support/text.js';
import type { Format } from '../format.js';
import { type Cells, keyedFormat } from '../tables/keyed.js';
import { unescaped } from '../values.js';

/** Fewer could be a list of ids, or a row of a table. */
const LEAST_PAIRS = 3;

function pairsFormat(name: string, pair: RegExp): Format {
  function parseCells(text: string): Cells | undefined {
    const line = trimBlanks(text);
    const cells: Cells = new Map();
    for (pair.lastIndex = 0; pair.lastIndex < line.length;) {
      const groups: Partial<Record<string, string>> | undefined = pair.exec(line)?.groups;
      if (groups?.key === undefined) return undefined;
      cells.set(groups.key, groups.date ?? groups.bare ?? unescaped(groups.quoted ?? ''));
    }
    return cells.size < LEAST_PAIRS ? undefined : cells;
  }
  return keyedFormat(name, [], { parseCells });
}

const KEY = String.raw`(?<key>[A-Za-z_@][\w.-]{0,63})`;
const DATE = String.raw`\[(?<date>\d[^\]]{10,40})\]`;

export const ltsv = pairsFormat(
  'ltsv',
  new RegExp(String.raw`${KEY}:(?:${DATE}|(?<bare>[^\t]*))(?:\t|$)`, 'y'),
);

export const logfmt = pairsFormat(
  'logfmt',
  new RegExp(
    String.raw`${KEY}=(?:${DATE}|"(?<quoted>[^"\\]*(?:\\.[^"\\]*)*)"|(?<bare>[^ \t"]*))(?:[ \t]+|$)`,
    'y',
  ),
);
