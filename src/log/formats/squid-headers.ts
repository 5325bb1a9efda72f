// Reply headers as Squid writes them into a log.
import { CACHING_HEADERS, type CachingHeader, type LoggedHeaders } from '../record.js';

/** How Squid escapes a field. `url` is also what it does where nothing says otherwise. */
export type Encoding = 'url' | 'quoted' | 'mime' | 'shell' | 'raw';

/** The inside of a string in double quotes. */
export const QUOTED = String.raw`[^"\\]*(?:\\[^][^"\\]*)*`;

const BACKSLASHED = /\\[^]/g;
const ESCAPES = {
  url: /%[\da-f]{2}/gi,
  quoted: BACKSLASHED,
  shell: BACKSLASHED,
  mime: /\\[^]|%[\da-f]{2}/gi,
};
const CONTROLS: Partial<Record<string, string>> = { r: '\r', n: '\n', t: '\t' };

export function decodeField(text: string, encoding: Encoding): string {
  if (encoding === 'raw') return text;
  const inner = encoding === 'shell' && text.startsWith('"') ? text.slice(1, -1) : text;
  return inner.replace(ESCAPES[encoding], (escape) =>
    escape.startsWith('%')
      ? String.fromCharCode(parseInt(escape.slice(1), 16))
      : (CONTROLS[escape[1]] ?? escape[1]),
  );
}

const HEADER_LINE = new RegExp(`\\n(${CACHING_HEADERS.join('|')}):[ \\t]*([^\\r\\n]*)`, 'gi');

/** The caching headers in a reply's whole header, which starts with its status line. */
export function headersInBlock(block: string): LoggedHeaders {
  const headers: LoggedHeaders = {};
  for (const [, written, value] of block.matchAll(HEADER_LINE)) {
    const name = written.toLowerCase() as CachingHeader;
    const earlier = headers[name];
    // Only Cache-Control is a list, which may be spread over several lines.
    headers[name] =
      name === 'cache-control' && earlier ? `${earlier}, ${value}` : (earlier ?? value);
  }
  return headers;
}

export const usualCase = (name: string): string =>
  name === 'etag' ? 'ETag' : name.replace(/\b[a-z]/g, (letter) => letter.toUpperCase());

/** The line for squid.conf whose log is read, headers and all, with no option. */
export const HEADERS_LOGFORMAT = [
  'logformat coopcache %ts.%03tu %6tr %>a %Ss/%03>Hs %<st %rm %ru %[un %Sh/%<a %mt',
  ...CACHING_HEADERS.map((name) => `${name}="%{${usualCase(name)}}<h"`),
].join(' ');

const LABELLED = new RegExp(CACHING_HEADERS.map((name) => ` ${name}="(${QUOTED})"`).join(''));
/** `log_mime_hdrs` adds the request's header and the reply's, and escapes brackets in both. */
const MIME_HEADERS = / \[[^[\]]*\] \[(HTTP\/[^[\]]*|)\]$/;

/** The headers at the end of a native line, from `log_mime_hdrs` or `HEADERS_LOGFORMAT`. */
export function appendedHeaders(line: string): LoggedHeaders | undefined {
  const block = line.endsWith(']') ? MIME_HEADERS.exec(line)?.[1] : undefined;
  if (block !== undefined) return headersInBlock(decodeField(block, 'mime'));
  const values = LABELLED.exec(line);
  if (values === null) return undefined;
  const headers: LoggedHeaders = {};
  CACHING_HEADERS.forEach((name, i) => (headers[name] = decodeField(values[i + 1], 'quoted')));
  return headers;
}
