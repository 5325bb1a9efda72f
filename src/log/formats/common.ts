// Common Log Format, and what Squid, Apache and nginx add to it:
// [vhost] client ident user [time] "request" status size ["referer" "agent"] [result:hierarchy]
import { trimBlanks } from '../../support/text.js';
import { type Format, type Parser, SQUID_LOGGING } from '../format.js';
import { loggedNumber, type LogRecord } from '../record.js';
import { allBut, requestSteps, type ScanPlan, type Step, upTo, wordWithout } from '../scan/plan.js';
import { parseTime, remembering } from '../time.js';
import { splitRequest } from '../values.js';

const STAMP = /[ \t]\[(\d[\w/:.+ \t-]{15,40})\][ \t]{1,64}"/;
/** Squid does not escape quotes in a request, so the request ends where a status and size follow. */
const REQUEST_END = /"[ \t]{1,64}(\d{1,3}|-)[ \t]{1,64}(-?\d{1,15}|-)(?=[ \t]|$)/;
const SQUID_TAGS = /[ \t]([A-Z_]{3,60}):([A-Z_\d]{3,60})(?=[ \t]|$)/;
/** Apache's vhost_combined starts with `host:port`, which no client looks like. */
const VIRTUAL_HOST = /^[^:]+:\d+$/;

const parseStamp = remembering((stamp) => parseTime(stamp.replace('\t', ' ')));

function parse(text: string): LogRecord | undefined {
  const line = trimBlanks(text);
  const stamp = STAMP.exec(line);
  if (stamp === null) return undefined;
  const rest = line.slice(stamp.index + stamp[0].length);
  const end = REQUEST_END.exec(rest);
  const timeMs = parseStamp(stamp[1]);
  const words = trimBlanks(line.slice(0, stamp.index)).split(/[ \t]+/);
  const host = words.length > 3 && VIRTUAL_HOST.test(words[0]) ? words.shift() : undefined;
  // Anything else before the client would be taken for it, and the client for the ident.
  const shifted = words.length > 3 && words[1] !== '-';
  if (end === null || timeMs === undefined || words.length < 3 || shifted || STAMP.test(rest)) {
    return undefined;
  }
  const [method, url] = splitRequest(rest.slice(0, end.index));
  const tags = SQUID_TAGS.exec(rest.slice(Math.max(end.index, rest.lastIndexOf('"'))));
  return {
    url: host !== undefined && url.startsWith('/') ? host + url : url,
    timeMs,
    client: words[0],
    user: words.slice(2).join(' '),
    method,
    status: loggedNumber(end[1]),
    sizeBytes: loggedNumber(end[2]),
    result: tags?.[1],
    hierarchy: tags?.[2],
  };
}

/** A client glued to a size cannot be told from it, but one after a quote, tag or blank can. */
function split(line: string): string[] | undefined {
  const first = STAMP.exec(line);
  if (first === null) return undefined;
  const from = first.index + first[0].length;
  const second = line.slice(from).search(STAMP);
  if (second < 0) return undefined;
  const before = line.slice(Math.max(from, from + second - 1024), from + second);
  const next = /(?:"|[A-Z_]:[A-Z_]+(?=[^A-Z_])| )([\da-z:][\w.:-]* - [^ ]+)$/.exec(before);
  if (next === null) return undefined;
  const border = from + second - next[1].length;
  const records = [line.slice(0, border), line.slice(border)];
  return records.every((record) => parse(record) !== undefined) ? records : undefined;
}

/** The lines of Apache, nginx and Squid as they are installed. No further field of theirs is worth a warning. */
function scanPlan(tagged: boolean): ScanPlan {
  const stamp = { pattern: /^\d\d\/\w{3}\/\d{4}(?::\d\d){3} [+-]\d{4}/, toMs: parseTime };
  const common: Step[] = [
    { before: '', role: 'client', text: wordWithout('"') },
    { before: ' ', text: wordWithout('"') },
    { before: ' ', role: 'user', text: wordWithout('"') },
    { before: ' [', role: 'time', stamp },
    ...requestSteps('] "', '"'),
    { before: '" ', role: 'status', number: { digits: [3] } },
    { before: ' ', role: 'size', number: { digits: upTo(15), blanks: ['-'] } },
  ];
  const text = { bytes: allBut('"') };
  const combined = [...common, { before: ' "', text }, { before: '" "', text }, { before: '"' }];
  const forwarded = [
    { before: ' "', text: { bytes: /[\d.]/, least: 7, most: 100 } },
    { before: '"' },
  ];
  const tags: Step[] = [
    { before: ' TCP_', role: 'result', text: { bytes: /[A-Z_]/, least: 1, most: 56 } },
    { before: ':', role: 'hierarchy', text: { bytes: /[A-Z_]/, least: 3, most: 60 } },
  ];
  return {
    tagOf: (rest) => rest && `TCP_${rest}`,
    layouts: [
      combined,
      common,
      [...combined, { before: ' "-"' }],
      [...combined, ...forwarded],
      ...(tagged
        ? [
            [...common, ...tags],
            [...combined, ...tags],
          ]
        : []),
    ],
  };
}

export function commonParser(sample: string[]): Parser {
  const tagged = sample.some((line) => parse(line)?.result !== undefined);
  return {
    fields: ['time', 'client', 'user', 'size', ...(tagged ? ['result' as const] : [])],
    logging: tagged ? SQUID_LOGGING : undefined,
    parse,
    split,
    scanPlan: () => scanPlan(tagged),
  };
}

export const common: Format = {
  name: 'common',
  aliases: ['clf', 'squid-common', 'apache', 'apache-common', 'nginx-common'],
  open: commonParser,
};

export const combined: Format = {
  name: 'combined',
  aliases: ['squid-combined', 'apache-combined', 'nginx', 'nginx-combined'],
  open: (sample, { format }) =>
    format !== undefined || sample.some((line) => /"[ \t]\d{3}[ \t][\d-]{1,15}[ \t]"/.test(line))
      ? commonParser(sample)
      : undefined,
};
