// time id size [features]: the traces of webcachesim and LRB.
import { trimBlanks } from '../../support/text.js';
import type { Format } from '../format.js';
import type { LogRecord } from '../record.js';
import { epochToMs } from '../time.js';

const LINE = /^(\d+(?:\.\d+)?)[ \t]+(\d+)[ \t]+(\d{1,15})(?:[ \t][\d \t.-]*)?$/;

function parse(line: string): LogRecord | undefined {
  const match = LINE.exec(trimBlanks(line));
  if (match === null) return undefined;
  const timeMs = epochToMs(Number(match[1]));
  return timeMs === undefined ? undefined : { url: match[2], timeMs, sizeBytes: Number(match[3]) };
}

export const webcachesim: Format = {
  name: 'webcachesim',
  aliases: [],
  open: () => ({ fields: ['time', 'size'], parse }),
};
