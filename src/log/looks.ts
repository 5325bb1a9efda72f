// What a field seems to hold, by its values across a sample.
import { isIP } from 'node:net';
import { fromByteString, quote } from '../support/text.js';
import { firstAddress, isBlank } from './values.js';

type Values = readonly string[];
type Test = RegExp | ((value: string) => boolean);

export const filledIn = (values: Values): string[] => values.filter((value) => !isBlank(value));

export function shareOf(values: Values, test: Test): number {
  const fits = test instanceof RegExp ? (value: string): boolean => test.test(value) : test;
  return values.length === 0 ? 0 : values.filter(fits).length / values.length;
}

/** Clients choose some values, so a few may be anything. */
export const mostly = (values: Values, test: Test): boolean =>
  shareOf(filledIn(values), test) >= 0.9;

export const always = (values: Values, test: Test): boolean =>
  shareOf(filledIn(values), test) === 1;

export function isAddress(value: string): boolean {
  return isIP(firstAddress(value).replace(/^\[(.*)\]$/, '$1')) !== 0 || value === 'unix:';
}

const HOST = /^(?:(?:[\w-]{1,63}\.){1,8}[a-z]{2,24}\.?|localhost)(?::\d{1,5})?$/i;
const FILE = /\.(?:html?|php|js|css|png|jpe?g|gif|svg|ico|json|xml|txt|pdf|log|gz)$/i;
const isHostName = (value: string): boolean => HOST.test(value) && !FILE.test(value);

/** A request may name its server by address, and nginx calls its default server `_`. */
export function looksLikeHosts(values: Values): boolean {
  return (
    shareOf(values, isHostName) >= 0.4 &&
    mostly(values, (value) => isHostName(value) || value === '_' || isAddress(value))
  );
}

/** A word, or a `Cache-Status` header such as `edge; hit; ttl=5`. */
const TAG =
  /^(?:TCP_[A-Z_]+|(?:[a-z]+_)?(?:hit|miss)|refreshhit|expired|stale|updating|revalidated|bypass|(?:hit)?pass|hitmiss|pipe|synth|dynamic)(?:$|[-_,:]| from )|^[\w" .-]{1,64}; ?(?:hit(?:;|$)|fwd=)/i;

export function looksLikeTags(values: Values): boolean {
  return (
    shareOf(values, TAG) > 0 &&
    mostly(values, (value) => TAG.test(value) || /^(?:NONE|error|unknown|redirect)/i.test(value))
  );
}

/** To the millisecond, as nginx writes them, or to the microsecond, as Varnish does. */
export function looksLikeSeconds(values: Values): boolean {
  return always(values, /^(?=.*\d)(?:(?:\d{1,6}\.\d{3}(?:\d{3})?|-)(?:, | : |$))+$/);
}

export const hasUnits = (values: Values): boolean => always(values, /^\d+(?:\.\d+)?[mun]?s$/);
export const looksLikeRanges = (values: Values): boolean => mostly(values, /^bytes=\d*-/);

const TIME_NAME = /time|duration|latency|elapsed|taken|took|ttfb|delay|(?:^|[^a-z])[mu]s(?:ec)?$/i;
const NOT_ELAPSED = /stamp|zone|life|out$|start|date/i;

function looksLikeElapsed(name: string, values: Values): boolean {
  const named = TIME_NAME.test(name) && !NOT_ELAPSED.test(name);
  // Nine digits and more count from 1970, unless they are nanoseconds, which vary in length.
  const counts = always(values, /^\d+(?:[.,]\d+)?$/) && !always(values, /^[12]\d{9}/);
  return looksLikeSeconds(values) || hasUnits(values) || (named && counts);
}

/** What an unread field may be, of the fields whose loss changes a result. */
export const TELLING = {
  host: "the site's name, without which the same path on two sites is one object",
  elapsed: 'an elapsed time',
  result: "a cache's hit or miss tag",
  range: 'a range of bytes, and a cache such as lancache stores each range apart',
};
export type Telling = keyof typeof TELLING;

export function resemblance(name: string, values: Values): Telling | undefined {
  if (looksLikeTags(values)) return 'result';
  if (looksLikeElapsed(name, values)) return 'elapsed';
  if (looksLikeRanges(values)) return 'range';
  const other = /refer|user|mail|upstream|backend|origin|target|peer|agent/i.test(name);
  return !other && looksLikeHosts(values) ? 'host' : undefined;
}

export function example(values: Values): string {
  const filled = filledIn(values);
  const shown = filled.find((value) => /[^0.]/.test(value)) ?? filled[0] ?? '-';
  return `(such as ${quote(fromByteString(shown), 40)})`;
}

/** `column` is what `--columns` calls the field, and `subject` what the sentence calls it. */
export function unreadWarning(subject: string, column: string, field: Telling): string {
  const option =
    field === 'elapsed'
      ? `${quote(`elapsed=${column}:UNIT`)}, where UNIT is s, ms, us (as in Apache's %D) or ns`
      : quote(`${field}=${column}`);
  return `${subject} is not read, but looks like ${TELLING[field]}. To read it, pass --columns ${option}.`;
}
