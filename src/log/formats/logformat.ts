// Compiles a squid.conf `logformat` line to a parser. Every repeat in the pattern is bounded or
// ends at a known character, so that no line can make it search for long.
import { UsageError } from '../../support/errors.js';
import { toByteString, trimBlanks } from '../../support/text.js';
import { type Format, type Parser, SQUID_LOGGING } from '../format.js';
import { FIELDS, loggedNumber, type LogRecord } from '../record.js';
import { literalPattern, strftimePattern } from '../strftime.js';
import { parseTime, timeFromParts } from '../time.js';
import { HeaderFields, headerPattern } from './logformat-headers.js';
import { type Token, tokenize } from './logformat-tokens.js';
import { QUOTED } from './squid-headers.js';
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
  elapsed: DECIMAL,
  size: String.raw`-?\d{1,15}|-`,
  status: String.raw`\d{1,3}|-`,
  result: '[A-Z_-]{1,80}',
  hierarchy: '[A-Z_\\d-]{1,80}',
};

/** Parts of no fixed length, and those that cannot be told from them with nothing in between. */
const DIGITS: Part[] = ['time', 'millis', 'elapsed', 'size', 'status', 'client'];
const RUN_INTO: Partial<Record<Part, Part[]>> = {
  elapsed: DIGITS,
  size: DIGITS,
  result: ['hierarchy', 'method'],
  hierarchy: ['result', 'method'],
};

function codeOf({ code, argument }: Token): string {
  return /^>ha?$/.test(code) && argument?.toLowerCase() === 'host' ? HOST_HEADER : code;
}

/** `%tu` counts thousandths of a second, unless it has a precision: `%.6tu` counts millionths. */
function fractionDigits({ precision = 0 }: Token): number {
  return precision === 0 ? 3 : Math.min(precision, 6);
}

function noEnd({ code }: Token): UsageError {
  return new UsageError(`--logformat: nothing marks the end of %${code}, so it cannot be read.`);
}

/** `joined` says that the field before it ends where this one starts. */
function fieldPattern(
  token: Token,
  part: Part | undefined,
  joined: boolean,
  last: boolean,
): string {
  const { code, argument, follows, width } = token;
  if (code === 'tl' || code === 'tg') {
    return strftimePattern(argument ?? '%d/%b/%Y:%H:%M:%S %z', part === 'time');
  }
  if (code === 'tu') {
    const most = Math.max(fractionDigits(token), width);
    return `\\d{${joined && token.zeroPadded ? width : 1},${most}}`;
  }
  if (code === 'ts' && follows === '' && !last) return String.raw`\d{9,10}`;
  const shape = code === 'ts' || code === 'tS' ? DECIMAL : part && SHAPES[part];
  if (shape !== undefined) return shape;
  if (follows === '' && !last) throw noEnd(token);
  const text = headerPattern(token) ?? textPattern(follows, part);
  // Squid puts quotes around a shell word that holds a space.
  return token.encoding === 'shell' && part === undefined ? `"${QUOTED}"|(?!")(?:${text})` : text;
}

function textPattern(follows: string, part: Part | undefined): string {
  if (follows.startsWith('"')) return QUOTED;
  if (follows.startsWith('\\t')) return String.raw`[^\\]*(?:\\[^t][^\\]*)*`;
  if (/^[^ \t]/.test(follows)) {
    const stop = literalPattern(follows[0]);
    // A URL or an IPv6 address may itself hold the character that ends it.
    const inner = part === 'url' || part === 'client' ? `(?:${stop}[^${stop}]*){0,32}?` : '';
    return `[^${stop}]*${inner}`;
  }
  if (follows.startsWith('\t')) return '[^\\t]*';
  return part === 'url' || part === 'user' ? '[^ \\t]+(?: [^ \\t]+){0,8}?' : '[^ \\t]+';
}

/**
 * What Squid may have made of a line in squid.conf. It takes the text as it stands, and so writes
 * `\t` as two characters. Only under `configuration_includes_quoted_values` does it take the quotes
 * off a definition and unescape it. A user may also type `\t` for a tab that squid.conf holds.
 */
function readings(line: string): string[] {
  // In squid.conf, a backslash continues a line.
  const joined = line.replace(/\\\r?\n[ \t]*/g, '');
  const format = toByteString(joined.trim().replace(/^logformat\s+\S+\s+/, ''));
  const unquoted = new RegExp(`^"(${QUOTED})"$`)
    .exec(format)?.[1]
    .replace(/\\(.)/g, (_, letter: string) => (letter === 't' ? '\t' : letter));
  return [...new Set([format, format.replaceAll('\\t', '\t'), unquoted ?? format])];
}

function compile(format: string): Parser {
  const { start, tokens } = tokenize(format);
  const parts = new Map<Token, Part>();
  const tokenOf: Partial<Record<Part, Token>> = {};
  for (const [part, codes] of Object.entries(CODES) as [Part, string[]][]) {
    const [token] = codes.flatMap((code) => tokens.filter((other) => codeOf(other) === code));
    if (token !== undefined) parts.set((tokenOf[part] = token), part);
  }
  const present: string[] = [...parts.values()];
  if (!present.includes('url')) {
    throw new UsageError(
      '--logformat has no %ru, so its lines would name no objects. ' +
        "Give the line as it stands in squid.conf, in single quotes: 'logformat name %ts.%03tu ...'",
    );
  }

  const headers = new HeaderFields(tokens);
  const body = tokens.map((token, i) => {
    const part = parts.get(token);
    const next = parts.get(tokens[i + 1]);
    const last = i === tokens.length - 1;
    if (token.follows === '' && part && next && RUN_INTO[part]?.includes(next)) throw noEnd(token);
    const before = tokens[i - 1]?.follows ?? start;
    // A line is trimmed before it is matched.
    const after = last ? token.follows.replace(/[ \t]+$/, '') : token.follows;
    const pattern = fieldPattern(token, part, i > 0 && before === '', last);
    const pad = (blank: boolean): string => (token.width > 0 && !blank ? ' {0,64}' : '');
    const name = part ?? headers.groupOf(token);
    const group = `(?${name === undefined ? ':' : `<${name}>`}${pattern})`;
    return pad(before.endsWith(' ')) + group + pad(after.startsWith(' ')) + literalPattern(after);
  });
  const source = `^${literalPattern(start.replace(/^[ \t]+/, ''))}${body.join('')}`;
  // Extra fields may follow, but a line that fits without them is read that way.
  const [exact, extended] = [new RegExp(`${source}$`), new RegExp(`${source}[ \\t]`)];
  const urlAt = tokens.findIndex((token) => parts.get(token) === 'url');
  const userFollowsUrl = tokens[urlAt].follows === ' ' && parts.get(tokens[urlAt + 1]) === 'user';
  // `%tS` is the request's start, with its own fraction. `%tu` belongs to the end.
  const timeIs = tokenOf.time?.code === 'tS' ? 'start' : 'end';
  const perSecond =
    tokenOf.millis && timeIs === 'end' ? 10 ** fractionDigits(tokenOf.millis) : Infinity;
  const urlLimit = tokens[urlAt].precision;

  return {
    fields: FIELDS.filter((field) => present.includes(field)),
    logging: { ...SQUID_LOGGING, timeIs, loggedHeaders: headers.logged },
    warnings: [
      ...headers.warnings,
      ...(urlLimit === undefined
        ? []
        : [
            `URLs are cut at ${urlLimit} characters, so longer ones that start alike count as one.`,
          ]),
    ],
    parse(text, _, withHeaders) {
      const trimmed = trimBlanks(text);
      const groups = (exact.exec(trimmed) ?? extended.exec(trimmed))?.groups;
      if (groups === undefined) return undefined;
      const record = toRecord(groups, userFollowsUrl, perSecond);
      if (record !== undefined && withHeaders) record.headers = headers.read(groups);
      return record;
    },
  };
}

/** `perSecond` is how many of `%tu`'s units make a second. */
function toRecord(
  groups: Partial<Record<string, string>>,
  userFollowsUrl: boolean,
  perSecond: number,
): LogRecord | undefined {
  const { time, epoch, day, domain = '', client, method, result, hierarchy } = groups;
  let { url = '', user } = groups;
  if (userFollowsUrl) [url, user] = splitUrlAndUser(`${url} ${user}`.split(' '));
  let timeMs;
  if (time !== undefined) {
    timeMs = day === undefined ? parseTime(epoch ?? time) : timeFromParts(groups);
    if (timeMs === undefined) return undefined;
    if (timeMs % 1000 === 0) timeMs += Math.floor((1000 * Number(groups.millis ?? 0)) / perSecond);
  }
  if (url === '') return undefined;
  if (url.startsWith('/')) url = domain + url;
  const [elapsedMs, status, sizeBytes] = [groups.elapsed, groups.status, groups.size].map((text) =>
    text === undefined ? undefined : loggedNumber(text),
  );
  return { url, timeMs, elapsedMs, client, user, method, status, sizeBytes, result, hierarchy };
}

export function logformat(line: string): Format {
  const [first, ...others] = readings(line).map(compile);
  const parser: Parser = {
    ...first,
    parse: (...given) =>
      others.reduce((record, other) => record ?? other.parse(...given), first.parse(...given)),
  };
  return { name: 'logformat', aliases: [], open: () => parser };
}
