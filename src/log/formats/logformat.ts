// A squid.conf `logformat` line, as a template.
import { UsageError } from '../../support/errors.js';
import { toByteString } from '../../support/text.js';
import { SQUID_LOGGING } from '../format.js';
import type { LogRecord } from '../record.js';
import { requireDate, strftimePattern } from '../strftime.js';
import { noEnd, textPattern } from '../templates/patterns.js';
import type { Slot, Template } from '../templates/template.js';
import { headerPattern, headerSlot } from './logformat-headers.js';
import { type Token, tokenize } from './logformat-tokens.js';
import { QUOTED } from './squid-headers.js';
import { splitUrlAndUser } from './squid-native.js';

const HOST_HEADER = '{Host}>h';

/** The codes that give each part of a record, best first. */
const CODES = {
  url: ['ru', '>ru', '<ru', 'rp', '>rp', '<rp'],
  host: ['>rd', '<rd', HOST_HEADER],
  time: ['ts', 'tl', 'tg', 'tS'],
  fraction: ['tu'],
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
const DIGITS: Part[] = ['time', 'fraction', 'elapsed', 'size', 'status', 'client'];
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

/** `joined` says that the field before it ends where this one starts. */
function fieldPattern(
  token: Token,
  part: Part | undefined,
  joined: boolean,
  last: boolean,
): string {
  const { code, argument, follows, width } = token;
  if (code === 'tl' || code === 'tg') {
    const clock = argument ?? '%d/%b/%Y:%H:%M:%S %z';
    const named = part === 'time' ? new Set<string>() : undefined;
    const pattern = strftimePattern(clock, named);
    if (named !== undefined) requireDate(clock, named);
    return pattern;
  }
  if (code === 'tu') {
    const most = Math.max(fractionDigits(token), width);
    return `\\d{${joined && token.zeroPadded ? width : 1},${most}}`;
  }
  if (code === 'ts' && follows === '' && !last) return String.raw`\d{9,10}`;
  const shape = code === 'ts' || code === 'tS' ? DECIMAL : part && SHAPES[part];
  if (shape !== undefined) return shape;
  if (follows === '' && !last) throw noEnd(`%${code}`);
  const text = headerPattern(token) ?? textPattern(follows, part);
  // Squid puts quotes around a shell word that holds a space.
  return token.encoding === 'shell' && part === undefined ? `"${QUOTED}"|(?!")(?:${text})` : text;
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

function compile(format: string): Template {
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
      '--logformat has no %ru, so its lines would name no objects. It takes the format strings of ' +
        'Squid, nginx, Apache and varnishncsa, as they stand in the configuration. Put one in ' +
        "single quotes, or the shell may change it: 'logformat name %ts.%03tu ...'",
    );
  }

  // `%tS` is the request's start, with its own fraction. `%tu` belongs to the end.
  const timeIs = tokenOf.time?.code === 'tS' ? 'start' : 'end';
  const warnings: string[] = [];
  const slots = tokens.map((token, i): Slot => {
    const { follows } = token;
    const name = `%${token.code}`;
    const role = parts.get(token);
    const next = parts.get(tokens[i + 1]);
    if (follows === '' && role && next && RUN_INTO[role]?.includes(next)) throw noEnd(name);
    const joined = i > 0 && tokens[i - 1].follows === '';
    const fractionMs = timeIs === 'end' ? 1000 / 10 ** fractionDigits(token) : 0;
    return {
      ...{ name, role, follows },
      unitMs: role === 'fraction' ? fractionMs : 1,
      pattern: fieldPattern(token, role, joined, i === tokens.length - 1),
      padded: token.width > 0,
      ...headerSlot(token, warnings),
    };
  });
  const urlAt = slots.findIndex(({ role }) => role === 'url');
  const userFollowsUrl = slots[urlAt].follows === ' ' && slots[urlAt + 1]?.role === 'user';
  const urlLimit = tokens[urlAt].precision;
  if (urlLimit !== undefined) {
    warnings.push(
      `URLs are cut at ${urlLimit} characters, so longer ones that start alike count as one.`,
    );
  }
  return {
    ...{ start, slots, warnings },
    logging: { ...SQUID_LOGGING, timeIs },
    open: true,
    adjust: userFollowsUrl ? moveBorder : undefined,
    adjustsOnlySpaces: true,
  };
}

function moveBorder(record: LogRecord): void {
  [record.url, record.user] = splitUrlAndUser(`${record.url} ${record.user}`.split(' '));
}

export function squidTemplates(line: string): Template[] {
  return readings(line).map(compile);
}
