// One object a line, and nothing else: the simplest traces of cache research.
import { trimBlanks } from '../../support/text.js';
import type { Format, Parser } from '../format.js';

const ID = /^(?:-?\d+|[\da-f-]{8,}|[a-z_:-]{1,16}\d+|(?:\/|https?:\/\/)[^ \t]*)$/i;

function parserFor(id: RegExp): Parser {
  return {
    fields: [],
    scanPlan: () => ({ layouts: [[{ before: '', role: 'url', text: { bytes: /\d/, least: 1 } }]] }),
    parse(line) {
      const url = trimBlanks(line);
      return id.test(url) ? { url } : undefined;
    },
  };
}

export const ids: Format = {
  name: 'ids',
  aliases: ['txt'],
  open(sample, { format }) {
    if (format !== undefined) return parserFor(/^[^ \t]+$/);
    const found = sample
      .map(trimBlanks)
      .filter((line) => ID.test(line) && !/[,;].*[,;]|,\d+$/.test(line));
    // In a trace some object repeats. In a pid file or a list of names, none does.
    const repeats = new Set(found).size < found.length;
    return repeats && found.length > sample.length / 2 ? parserFor(ID) : undefined;
  },
};
