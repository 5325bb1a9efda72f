// time elapsed client result/status size method URL user hierarchy/peer type [anything else]
import { trimBlanks } from '../../support/text.js';
import { type Format, type Parser, SQUID_LOGGING } from '../format.js';
import { looksLikeHosts, TELLING } from '../looks.js';
import { CACHING_HEADERS, FIELDS, loggedNumber, type LogRecord } from '../record.js';
import { type ScanPlan, upTo, wordWithout } from '../scan/plan.js';
import { parseTime } from '../time.js';
import { appendedHeaders } from './squid-headers.js';

const GAP = '[ \\t]+';
const WORD = '[^ \\t]+';
/** Seconds since 1970, or the date that many sites log in their place. */
const TIME = String.raw`\d+(?:[.,]\d+)?|\[?\d[\w/.:-]{7,30}(?:[ T]\d\d:[\d:.]{5,15})?(?: ?[+-]\d\d:?\d\d)?(?:\.\d{3})?\]?`;
const COUNT = String.raw`-?\d{1,15}|-`;
const HEAD = new RegExp(
  [
    `^(${TIME})`,
    `(${COUNT}|\\d{1,15}\\.\\d{1,6})`,
    `(${WORD})`,
    `([\\w:-]+)/(\\d{1,3}|-)`,
    `(${COUNT})`,
    `(${WORD})`,
    '([^ \\t].*)$',
  ].join(GAP),
  's',
);
const HIERARCHY = /^(?:[A-Z][A-Z\d_]*|-)\//;
const NEXT_RECORD = /\d{10}(?:\.\d{3})?[ \t]{1,12}-?\d{1,15} [^ \t]{1,255} [A-Z_]{3,60}\/\d{3} /g;

/**
 * Both a URL and a user name may hold spaces, and nothing marks the border. The last word is the
 * user's; a word before it is the URL's if there is no user or if it looks like part of a path.
 */
export function splitUrlAndUser(words: readonly string[]): [url: string, user: string] {
  const last = words.length - 1;
  const border =
    words[last] === '-'
      ? last
      : 1 + words.findLastIndex((word, i) => i === 0 || (i < last && /[/?=&]|\.\w+$/.test(word)));
  return [words.slice(0, border).join(' '), words.slice(border).join(' ')];
}

/** URLs that differ only in their blanks are different URLs. `tail` starts with the URL's words. */
function withOwnBlanks(url: string, tail: string): string {
  if (!url.includes(' ')) return url;
  return tail.split(/([ \t]+)/, 2 * url.split(' ').length - 1).join('');
}

/** The URL, the user and the hierarchy code. */
function parseTail(tail: string, cut: boolean): [string, string, string] | undefined {
  const words = tail.split(/[ \t]+/);
  const at = words.findIndex((word, i) => i >= 2 && HIERARCHY.test(word));
  if (at < 0) return cut ? [words[0], '-', ''] : undefined;
  const [url, user] = splitUrlAndUser(words.slice(0, at));
  return [withOwnBlanks(url, tail), user, words[at].slice(0, words[at].indexOf('/'))];
}

function parseStamp(stamp: string): number | undefined {
  if (!/[/:]/.test(stamp)) return parseTime(stamp);
  // `%tl.%03tu` puts the milliseconds after the zone.
  const [, date, ms = 0] = /^\[?(.*?)(?:(?<=[+-]\d{4})\.(\d{3}))?\]?$/.exec(stamp) ?? [];
  const timeMs = parseTime(date);
  return timeMs === undefined ? undefined : timeMs + Number(ms);
}

function parse(line: string, cut: boolean, withHeaders = false): LogRecord | undefined {
  const head = HEAD.exec(trimBlanks(line));
  if (head === null) return undefined;
  const timeMs = parseStamp(head[1]);
  const tail = parseTail(head[8], cut);
  if (timeMs === undefined || tail === undefined) return undefined;
  return {
    url: tail[0],
    timeMs,
    elapsedMs: loggedNumber(head[2]),
    client: head[3],
    user: tail[1],
    method: head[7],
    status: loggedNumber(head[5]),
    sizeBytes: loggedNumber(head[6]),
    result: head[4],
    hierarchy: tail[2],
    headers: withHeaders ? appendedHeaders(head[8]) : undefined,
  };
}

function split(line: string): string[] | undefined {
  const starts = [0];
  NEXT_RECORD.lastIndex = 1;
  for (let match; (match = NEXT_RECORD.exec(line)) !== null;) starts.push(match.index);
  // A time in milliseconds ends like the start of a record, but has no fraction after it.
  if (starts.length > 1 && /^\d+[ \t]/.test(line) && starts[1] < line.search(/[ \t]/))
    starts.splice(1, 1);
  return starts.length > 1 ? starts.map((start, i) => line.slice(start, starts[i + 1])) : undefined;
}

/** The line that Squid usually writes: ten fields, and no spaces within them. */
const scanPlan = (): ScanPlan => ({
  layouts: [
    [
      { before: '', role: 'time', number: { digits: upTo(10), decimals: [3] } },
      { before: ' ', padded: true, role: 'elapsed', number: { digits: upTo(9) } },
      { before: ' ', role: 'client', text: wordWithout() },
      { before: ' ', role: 'result', text: { bytes: /[A-Z_]/, least: 1 } },
      { before: '/', role: 'status', number: { digits: [3] } },
      { before: ' ', role: 'size', number: { digits: upTo(15) } },
      { before: ' ', role: 'method', text: { bytes: /[A-Z_-]/, least: 1 } },
      { before: ' ', role: 'url', text: wordWithout() },
      { before: ' ', role: 'user', text: wordWithout() },
      { before: ' ', role: 'hierarchy', text: { bytes: /[A-Z_]/, first: /[A-Z]/, least: 1 } },
      { before: '/', text: { ...wordWithout(), least: 0 } },
      { before: ' ', text: wordWithout() },
    ],
  ],
});

export const nativeParser: Parser = {
  fields: FIELDS,
  logging: { ...SQUID_LOGGING, loggedHeaders: [...CACHING_HEADERS] },
  parse,
  split,
  scanPlan,
};

/** A Cache-Control directive or an HTTP date, in a field after the hierarchy code and the type. */
const HEADER_VALUE =
  / [A-Z_]{4,40}\/[^ ]{1,255} [^ ]{1,255} (?:.{0,2000}?[ ",])?(?:(?:s-maxage|max-age)=\d|no-store|no-cache|\d\d:\d\d:\d\d GMT")/;

/** Without labels, Age cannot be told from Content-Length, nor Expires from Last-Modified. */
function open(sample: string[]): Parser {
  const paths = sample.filter((line) => line.includes(' GET /'));
  if (
    looksLikeHosts(
      paths.map(
        (line) => /(?<=[ "=])[\w.:-]+(?="?$)/.exec(trimBlanks(line).slice(-256))?.[0] ?? '',
      ),
    )
  ) {
    const warning = `the last field is not read, but looks like ${TELLING.host}. To read it, pass the log's line from squid.conf with --logformat.`;
    return { ...nativeParser, warnings: [warning] };
  }
  const unlabelled = (line: string): boolean =>
    HEADER_VALUE.test(line) &&
    !/\0|\\r\\n/.test(line) &&
    appendedHeaders(trimBlanks(line)) === undefined;
  if (!sample.some(unlabelled)) return nativeParser;
  const warning =
    "the fields after Squid's usual ten look like HTTP headers, but nothing says which, so they " +
    "are not read. To read them, pass the log's line from squid.conf with --logformat.";
  return { ...nativeParser, warnings: [warning] };
}

export const squidNative: Format = {
  name: 'squid',
  aliases: ['native', 'squid-native', 'ircache'],
  open,
};
