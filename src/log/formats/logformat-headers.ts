// The fields of a `logformat` that hold a reply's caching headers.
import { CACHING_HEADERS, type CachingHeader } from '../record.js';
import type { Role, Slot } from '../templates/template.js';
import { SPACED_HEADERS } from '../templates/variables.js';
import type { Token } from './logformat-tokens.js';
import { decodeField } from './squid-headers.js';

/** One header, or `%<h`, which has them all. */
type Content = CachingHeader | 'headers';

/** Under some encodings a value keeps its spaces. */
const SPACED: Partial<Record<Role, string>> = {
  ...SPACED_HEADERS,
  headers: String.raw`HTTP/.*?\\r\\n\\r\\n|[^ \t]+`,
};

function contentOf({ code, argument }: Token): Content | undefined {
  if (code !== '<h') return undefined;
  if (argument === undefined) return 'headers';
  return CACHING_HEADERS.find((name) => name === argument.toLowerCase());
}

/** A pattern for a header's field, where its value may hold the character that follows it. */
export function headerPattern(token: Token): string | undefined {
  const content = contentOf(token);
  if (content === undefined) return undefined;
  const { encoding, follows } = token;
  const spaced = encoding !== 'url' && encoding !== 'shell';
  if (spaced && /^(?: |$)/.test(follows)) return SPACED[content];
  if (content === 'headers' && /^[^"\]\t ]/.test(follows)) {
    return String.raw`-|"?HTTP.*?(?:\\r\\n\\r\\n|%0D%0A%0D%0A)"?`;
  }
  if (!follows.startsWith(',')) return undefined;
  // In a date a space follows the comma. In a list it need not, so that takes the commas left over.
  const more = content === 'cache-control' ? '(?:,[^,]*){0,32}?' : '(?:,(?: |%20)[^,]*)?';
  return `[^,]*${more}(?!, |,%20)`;
}

/** How a field is read if it holds caching headers. One that cannot be read adds a warning. */
export function headerSlot(token: Token, warnings: string[]): Pick<Slot, 'role' | 'decode'> {
  const role = contentOf(token);
  if (role === undefined) return {};
  const field = role === 'headers' ? '%<h' : `%{${token.argument}}<h`;
  if (token.precision !== undefined) {
    warnings.push(`${field} is cut at ${token.precision} characters, so it is not read.`);
  } else if (role === 'headers' && token.encoding === 'raw') {
    warnings.push(`%'<h spreads a record over several lines, so it is not read.`);
  } else return { role, decode: (text) => decodeField(text, token.encoding) };
  return {};
}
