// The fields of a `logformat` that hold a reply's caching headers.
import { CACHING_HEADERS, type CachingHeader, type LoggedHeaders } from '../record.js';
import type { Token } from './logformat-tokens.js';
import { decodeField, headersInBlock } from './squid-headers.js';

/** One header, or `%<h`, which has them all. */
type Content = CachingHeader | 'all';

const WORD = '[^ \\t]+';
const HTTP_DATE = String.raw`[A-Z][a-z]{2,8}, \d\d?[ -][A-Za-z]{3}[ -]\d{2,4} [\d:]{8} [A-Z]{3}`;

/** Under some encodings a value keeps its spaces, and only its own syntax shows where it ends. */
const SPACED: Partial<Record<Content, string>> = {
  all: String.raw`HTTP/.*?\\r\\n\\r\\n|${WORD}`,
  'cache-control': `${WORD}(?:(?<=,) ${WORD}){0,32}`,
  expires: `${HTTP_DATE}|${WORD}`,
  date: `${HTTP_DATE}|${WORD}`,
  'last-modified': `${HTTP_DATE}|${WORD}`,
  'content-range': `(?:bytes )?${WORD}`,
};

function contentOf({ code, argument }: Token): Content | undefined {
  if (code !== '<h') return undefined;
  if (argument === undefined) return 'all';
  return CACHING_HEADERS.find((name) => name === argument.toLowerCase());
}

/** A pattern for a header's field, where its value may hold the character that follows it. */
export function headerPattern(token: Token): string | undefined {
  const content = contentOf(token);
  if (content === undefined) return undefined;
  const { encoding, follows } = token;
  const spaced = encoding !== 'url' && encoding !== 'shell';
  if (spaced && /^(?: |$)/.test(follows)) return SPACED[content];
  if (content === 'all' && /^[^"\]\t ]/.test(follows)) {
    return String.raw`-|"?HTTP.*?(?:\\r\\n\\r\\n|%0D%0A%0D%0A)"?`;
  }
  if (!follows.startsWith(',')) return undefined;
  // In a date a space follows the comma. In a list it need not, so that takes the commas left over.
  const more = content === 'cache-control' ? '(?:,[^,]*){0,32}?' : '(?:,(?: |%20)[^,]*)?';
  return `[^,]*${more}(?!, |,%20)`;
}

export class HeaderFields {
  readonly logged: CachingHeader[];
  readonly warnings: string[] = [];
  private readonly fields: { token: Token; content: Content; group: string }[] = [];

  constructor(tokens: readonly Token[]) {
    for (const token of tokens) {
      const content = contentOf(token);
      if (content === undefined) continue;
      const field = content === 'all' ? '%<h' : `%{${token.argument}}<h`;
      if (token.precision !== undefined) {
        this.warnings.push(`${field} is cut at ${token.precision} characters, so it is not read.`);
      } else if (content === 'all' && token.encoding === 'raw') {
        this.warnings.push(`%'<h spreads a record over several lines, so it is not read.`);
      } else this.fields.push({ token, content, group: `header${this.fields.length}` });
    }
    this.logged = CACHING_HEADERS.filter((name) =>
      this.fields.some(({ content }) => content === name || content === 'all'),
    );
  }

  /** The name of the group that is to capture a field, if it is read. */
  groupOf(token: Token): string | undefined {
    return this.fields.find((field) => field.token === token)?.group;
  }

  read(groups: Partial<Record<string, string>>): LoggedHeaders | undefined {
    if (this.fields.length === 0) return undefined;
    const headers: LoggedHeaders = {};
    for (const { token, content, group } of this.fields) {
      const value = decodeField(groups[group] ?? '', token.encoding);
      if (content === 'all') Object.assign(headers, headersInBlock(value));
      else headers[content] = value;
    }
    return headers;
  }
}
