// The text of caching headers, to the numbers that `HeaderColumns` holds.
import { crc32 } from 'node:zlib';
import { parseTime, remembering } from '../../log/time.js';
import type { HeaderColumn } from '../exchange-columns.js';
import { DIRECTIVES } from '../exchanges.js';

const DIRECTIVE = /([\w-]+)(?:=("[^"]*"|[^,\s]*))?/g;

function count(text = ''): number {
  return Number(/^\d{1,15}(?!\d)/.exec(text)?.[0] ?? NaN);
}

/** As in Squid, the first of two like directives holds, and an age that is no number is none. */
const cacheControl = remembering((text) => {
  const values = new Map<string, string>();
  for (const [, name, value = ''] of text.toLowerCase().matchAll(DIRECTIVE)) {
    if (!values.has(name)) values.set(name, value);
  }
  let directives = 0;
  if (values.has('no-store')) directives |= DIRECTIVES.noStore;
  if (values.has('private')) directives |= DIRECTIVES.private;
  const fields = values.get('no-cache');
  if (fields !== undefined) {
    directives |= /\w/.test(fields) ? DIRECTIVES.noCacheFields : DIRECTIVES.noCache;
  }
  if (values.has('must-revalidate') || values.has('proxy-revalidate')) {
    directives |= DIRECTIVES.mustRevalidate;
  }
  const ages = ['s-maxage', 'max-age'].map((name) => parseInt(values.get(name) ?? '', 10));
  return { directives, maxAgeS: ages.find((age) => age >= 0) ?? NaN };
});

function seconds(unreadable: number): (text: string) => number {
  return remembering((text) => {
    const ms = parseTime(text);
    return ms === undefined ? unreadable : Math.floor(ms / 1000);
  });
}

export const HEADER_VALUES: Record<HeaderColumn, (text: string) => number> = {
  directives: (text) => cacheControl(text).directives,
  maxAgeS: (text) => cacheControl(text).maxAgeS,
  expiresS: seconds(0),
  dateS: seconds(NaN),
  lastModifiedS: seconds(NaN),
  ageS: count,
  etag: (text) => crc32(text) || 1,
  contentLength: count,
  wholeLength: (text) => count(text.split('/')[1]),
};
