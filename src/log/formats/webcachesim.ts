// time id size [features]: the traces of webcachesim and LRB.
import { trimBlanks } from '../../support/text.js';
import type { Format } from '../format.js';
import type { LogRecord } from '../record.js';
import { type ScanPlan, upTo } from '../scan/plan.js';
import { epochToMs } from '../time.js';

const LINE = /^(\d+(?:\.\d+)?)[ \t]+(\d+)[ \t]+(\d{1,15})(?:[ \t][\d \t.-]*)?$/;

function parse(line: string): LogRecord | undefined {
  const match = LINE.exec(trimBlanks(line));
  if (match === null) return undefined;
  const timeMs = epochToMs(Number(match[1]));
  return timeMs === undefined ? undefined : { url: match[2], timeMs, sizeBytes: Number(match[3]) };
}

const scanPlan = (): ScanPlan => ({
  layouts: [' ', '\t'].map((before) => [
    { before: '', role: 'time', number: { digits: upTo(15), decimals: upTo(9, 0) } },
    { before, role: 'url', text: { bytes: /\d/, least: 1 } },
    { before, role: 'size', number: { digits: upTo(15) } },
  ]),
});

export const webcachesim: Format = {
  name: 'webcachesim',
  aliases: [],
  open: () => ({ fields: ['time', 'size'], parse, scanPlan }),
};
