// Which lines are requests.
import type { Entry } from '../log/entry.js';
import type { TraceRules } from './rules.js';

/** Lines that no user asked for, under any rules. */
export const NOT_REQUESTS = {
  blank: 'blank lines',
  comment: 'comments',
  header: 'titles and column headers',
  'server-message': "the server's own messages",
  'peer-query': 'ICP and HTCP queries',
  'error-url': 'error: pseudo-URLs',
  internal: 'cache manager and digest fetches',
  'peer-client': 'from a --peer client',
};

export const SKIP_REASONS = {
  ...NOT_REQUESTS,
  'time-window': 'outside --from and --until',
  tunnel: 'CONNECT tunnels',
  method: 'another method than GET',
  'no-reply': 'no reply (status 0)',
  'auth-challenge': '407 challenges',
  status: 'a status that is not cached',
  'cut-query': 'the query was cut off (URL ends in ?)',
  'not-sampled': 'left out by --sample',
  'no-size': 'the object never shows a size',
};

export type SkipReason = keyof typeof SKIP_REASONS;

const CACHEABLE_STATUS = new Uint8Array(1000);
for (const status of [200, 203, 206, 300, 301, 304, 308, 410]) CACHEABLE_STATUS[status] = 1;

const SLASH = 47;
const QUESTION_MARK = 63;

function hasAt(view: DataView, at: number, end: number, text: string): boolean {
  if (at + text.length > end) return false;
  for (let i = 0; i < text.length; i++) {
    if (view.getUint8(at + i) !== text.charCodeAt(i)) return false;
  }
  return true;
}

/** The first slash from `at` on, or `end`. It looks at four bytes at a time. */
function slashFrom(view: DataView, at: number, end: number): number {
  for (; at + 4 <= end; at += 4) {
    const bytes = view.getInt32(at, true) ^ 0x2f2f2f2f;
    const marks = (bytes - 0x01010101) & ~bytes & 0x80808080;
    if (marks !== 0) return at + ((31 - Math.clz32(marks & -marks)) >> 3);
  }
  while (at < end && view.getUint8(at) !== SLASH) at++;
  return at;
}

/** Where the path starts: at the first slash that is not one of the two after the scheme. */
function pathStart({ view, urlStart, urlEnd }: Entry): number {
  const at = slashFrom(view, urlStart, urlEnd);
  const hasScheme = at + 1 < urlEnd && view.getUint8(at + 1) === SLASH;
  return hasScheme ? slashFrom(view, at + 2, urlEnd) : at;
}

/** Only a sibling sends queries or fetches digests. */
export function isSiblingTraffic(entry: Entry): boolean {
  return (
    entry.method === 'peer-query' ||
    hasAt(entry.view, pathStart(entry), entry.urlEnd, '/squid-internal-periodic/')
  );
}

/** Why a line is the proxies' own traffic, if it is. */
export function proxyTraffic(entry: Entry): SkipReason | undefined {
  const { view, urlStart, urlEnd } = entry;
  if (entry.method === 'peer-query') return 'peer-query';
  if (hasAt(view, urlStart, urlEnd, 'error:')) return 'error-url';
  if (hasAt(view, urlStart, urlEnd, 'cache_object:')) return 'internal';
  if (hasAt(view, urlStart, urlEnd, 'internal:')) return 'internal';
  const path = pathStart(entry);
  if (!hasAt(view, path, urlEnd, '/squid-internal-')) return undefined;
  // The icons under /squid-internal-static/ are fetched by users.
  return hasAt(view, path, urlEnd, '/squid-internal-static/') ? undefined : 'internal';
}

/** Why the rules leave out a user's request, if they do. */
export function ruledOut(entry: Entry, rules: TraceRules): SkipReason | undefined {
  const { timeMs, status } = entry;
  if (rules.from !== null && timeMs < rules.from) return 'time-window';
  if (rules.until !== null && timeMs >= rules.until) return 'time-window';
  if (rules.requests === 'all') return undefined;
  if (entry.method === 'connect') return status === 407 ? 'auth-challenge' : 'tunnel';
  if (entry.method !== 'get') return 'method';
  if (CACHEABLE_STATUS[status] !== 1) {
    return status === 0 ? 'no-reply' : status === 407 ? 'auth-challenge' : 'status';
  }
  const cut =
    entry.urlEnd > entry.urlStart && entry.view.getUint8(entry.urlEnd - 1) === QUESTION_MARK;
  return cut && !rules.keepQueries ? 'cut-query' : undefined;
}
