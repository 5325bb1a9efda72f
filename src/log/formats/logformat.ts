// Compiles a squid.conf `logformat` line to a parser. Every repeat in the pattern is bounded or
// ends at a known character, so that no line can make it search for long.
import { UsageError } from '../../support/errors.js';
import { quote, toByteString, trimBlanks } from '../../support/text.js';
import type { Format, Parser } from '../format.js';
import { FIELDS, loggedNumber, type LogRecord } from '../record.js';
import { literalPattern, strftimePattern } from '../strftime.js';
import { parseTime, timeFromParts } from '../time.js';
import { splitUrlAndUser } from './squid-native.js';

const HOST_HEADER = '{Host}>h';

/** The codes that give each part of a record, best first. */
const CODES = {
  url: ['ru', '>ru', '<ru', 'rp', '>rp', '<rp'],
  domain: ['>rd', '<rd', HOST_HEADER],
  time: ['ts', 'tl', 'tg', 'tS'],
  millis: ['tu'],
  elapsed: ['tr', '<tt', '<pt'],
  client: ['>a', '>A', '>eui'],
  user: ['un', 'ul', 'ue', 'us', 'ui'],
  size: ['<st', 'st'],
  method: ['rm', '>rm', '<rm'],
  status: ['>Hs', 'Hs', '<Hs'],
  result: ['Ss'],
  hierarchy: ['Sh'],
};
type Part = keyof typeof CODES;

const DECIMAL = String.raw`-?\d{1,15}(?:\.\d{1,9})?|-`;
const SHAPES: Partial<Record<Part, string>> = {
  millis: String.raw`\d{1,3}`,
  elapsed: DECIMAL,
  size: String.raw`-?\d{1,15}|-`,
  status: String.raw`\d{1,3}|-`,
  result: '[A-Z_-]{1,80}',
  hierarchy: '[A-Z_\\d-]{1,80}',
};

/** `%`, an encoding mark, an alignment, a width, and an argument before or after the code. */
const FIELD =
  /%(?:%|["[#/']?-?(?<width>\d*)(?:\.\d+)?(?:\{(?<before>[^}]*)\})?(?:http::)?(?<code>t[rsSulg](?![a-z]*_)|(?:\w+::)?[<>]{0,2}[A-Za-z][A-Za-z_]*)(?:\{(?<after>[^}]*)\})?)/g;

interface Token {
  code: string;
  argument?: string;
  padded: boolean;
  /** The text between this field and the next. */
  follows: string;
}

function tokenize(format: string): { start: string; tokens: Token[] } {
  const head = { follows: '' };
  const tokens: Token[] = [];
  let at = 0;
  const addText = (end: number, extra = ''): void => {
    const text = format.slice(at, end);
    if (text.includes('%')) {
      const rest = format.slice(at + text.indexOf('%'));
      throw new UsageError(`--logformat: cannot read the field at ${quote(rest, 24)}.`);
    }
    (tokens.at(-1) ?? head).follows += text.replaceAll('\\t', '\t') + extra;
  };
  for (const match of format.matchAll(FIELD)) {
    const { code, before, after, width } = match.groups as Partial<Record<string, string>>;
    addText(match.index, code === undefined ? '%' : '');
    if (code !== undefined) {
      const argument = before ?? after;
      const isHost = /^>ha?$/.test(code) && argument?.toLowerCase() === 'host';
      tokens.push({
        code: isHost ? HOST_HEADER : code,
        argument,
        padded: width !== '',
        follows: '',
      });
    }
    at = match.index + match[0].length;
  }
  addText(format.length);
  return { start: head.follows, tokens };
}

function fieldPattern(token: Token, part: Part | undefined, last: boolean): string {
  const { code, argument, follows } = token;
  if (code === 'tl' || code === 'tg') {
    return strftimePattern(argument ?? '%d/%b/%Y:%H:%M:%S %z', part === 'time');
  }
  const shape = code === 'ts' || code === 'tS' ? DECIMAL : part && SHAPES[part];
  if (shape !== undefined) return shape;
  if (follows === '' && !last) {
    throw new UsageError(`--logformat: nothing marks the end of %${code}, so it cannot be read.`);
  }
  if (follows.startsWith('"')) return String.raw`[^"\\]*(?:\\[^][^"\\]*)*`;
  if (/^[^ \t]/.test(follows)) {
    const stop = literalPattern(follows[0]);
    // A URL or an IPv6 address may itself hold the character that ends it.
    const inner = part === 'url' || part === 'client' ? `(?:${stop}[^${stop}]*){0,32}?` : '';
    return `[^${stop}]*${inner}`;
  }
  if (follows.startsWith('\t')) return '[^\\t]*';
  return part === 'url' || part === 'user' ? '[^ \\t]+(?: [^ \\t]+){0,8}?' : '[^ \\t]+';
}

function compile(line: string): Parser {
  // In squid.conf, a backslash continues a line.
  const joined = line.replace(/\\\r?\n[ \t]*/g, '');
  const format = toByteString(joined.trim().replace(/^logformat\s+\S+\s+/, ''));
  const { start, tokens } = tokenize(format);
  const parts = new Map<Token, Part>();
  for (const [part, codes] of Object.entries(CODES) as [Part, string[]][]) {
    const [token] = codes.flatMap((code) => tokens.filter((other) => other.code === code));
    if (token !== undefined) parts.set(token, part);
  }
  const present: string[] = [...parts.values()];
  if (!present.includes('url')) {
    throw new UsageError(
      '--logformat has no %ru, so its lines would name no objects. ' +
        "Give the line as it stands in squid.conf, in single quotes: 'logformat name %ts.%03tu ...'",
    );
  }

  const body = tokens.map((token, i) => {
    const part = parts.get(token);
    const pattern = fieldPattern(token, part, i === tokens.length - 1);
    const [before, after] = [tokens[i - 1]?.follows ?? start, token.follows];
    const pad = (blank: boolean): string => (token.padded && !blank ? ' {0,64}' : '');
    const group = `(?${part === undefined ? ':' : `<${part}>`}${pattern})`;
    return pad(before.endsWith(' ')) + group + pad(after.startsWith(' ')) + literalPattern(after);
  });
  const source = `^${literalPattern(start)}${body.join('')}`;
  // Extra fields may follow, but a line that fits without them is read that way.
  const [exact, extended] = [new RegExp(`${source}$`), new RegExp(`${source}[ \\t]`)];
  const urlAt = tokens.findIndex((token) => parts.get(token) === 'url');
  const userFollowsUrl = tokens[urlAt].follows === ' ' && parts.get(tokens[urlAt + 1]) === 'user';

  return {
    fields: FIELDS.filter((field) => present.includes(field)),
    parse(text) {
      const trimmed = trimBlanks(text);
      const groups = (exact.exec(trimmed) ?? extended.exec(trimmed))?.groups;
      return groups && toRecord(groups, userFollowsUrl);
    },
  };
}

function toRecord(
  groups: Partial<Record<string, string>>,
  userFollowsUrl: boolean,
): LogRecord | undefined {
  const { time, epoch, day, domain = '', client, method, result, hierarchy } = groups;
  let { url = '', user } = groups;
  if (userFollowsUrl) [url, user] = splitUrlAndUser(`${url} ${user}`.split(' '));
  let timeMs;
  if (time !== undefined) {
    timeMs = day === undefined ? parseTime(epoch ?? time) : timeFromParts(groups);
    if (timeMs === undefined) return undefined;
    if (timeMs % 1000 === 0) timeMs += Number(groups.millis ?? 0);
  }
  if (url === '') return undefined;
  if (url.startsWith('/')) url = domain + url;
  const [elapsedMs, status, sizeBytes] = [groups.elapsed, groups.status, groups.size].map((text) =>
    text === undefined ? undefined : loggedNumber(text),
  );
  return { url, timeMs, elapsedMs, client, user, method, status, sizeBytes, result, hierarchy };
}

export function logformat(line: string): Format {
  const parser = compile(line);
  return { name: 'logformat', aliases: [], open: () => parser };
}
