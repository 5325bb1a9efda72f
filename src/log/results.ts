// A proxy's result tag and hierarchy code, to one of `RESULTS`. Tags are an open set, so they are
// known by their parts.

/** What the proxy said of a request. */
export const RESULTS = {
  /** The log has no tag for it. */
  unknown: 0,
  /** Fetched from the origin, or from a parent. */
  miss: 1,
  /** A fresh copy was served. */
  hit: 2,
  /** The same, where the tag says that the copy was in memory, or does not say that it was on disk. */
  memoryHit: 3,
  sibling: 4,
  /** It read a fetch that was under way for another request. */
  joined: 5,
  /** A stale copy was revalidated, and had not changed. */
  unmodified: 6,
  /** A stale copy was replaced with what the origin sent. */
  modified: 7,
  /** A stale copy was served, because the origin failed or while a new one was fetched. */
  stale: 8,
  /** The client would take no stored copy. */
  reload: 9,
  /** The proxy says that it would not store this, as in Varnish's `pass` or nginx's `BYPASS`. */
  pass: 10,
} as const;

/** Added to a result if the transfer was cut short. */
export const ABORTED_RESULT = 128;

type Tags = [parts: RegExp, result: number][];

const parts = (words: string): RegExp => new RegExp(`(?:^|_)(?:${words})(?:_|$)`, 'i');

/** The first that matches holds. Squid 2 writes REFRESH_HIT, REF_FAIL_HIT and REFRESH_MISS. */
const TAGS: Tags = [
  [parts('REFRESH_UNMODIFIED|REFRESH_?HIT|REVALIDATED'), RESULTS.unmodified],
  [parts('REFRESH_FAIL_OLD|FAIL_HIT|STALE|UPDATING'), RESULTS.stale],
  // Varnish and Fastly call it a hit when they find a note not to store, or make up the reply.
  [parts('HIT_?PASS|HIT_?MISS|HIT_FOR_PASS|SYNTH'), RESULTS.pass],
  [/^TCP_HIT(?:_|$)/i, RESULTS.hit],
  [parts('HIT|ORIGINSHIELDHIT'), RESULTS.memoryHit],
  [parts('CLIENT_REFRESH'), RESULTS.reload],
  [parts('REFRESH_MODIFIED|REFRESH_MISS|EXPIRED'), RESULTS.modified],
  [parts('PASS|BYPASS|PIPE|DYNAMIC|UNCACHEABLE|NOCACHE|NOSTORE|NOCONFIG'), RESULTS.pass],
  // Any other REFRESH is a revalidation that failed or was cut short, and served no copy.
  [parts('MISS|REFRESH'), RESULTS.miss],
];

/** A log has few distinct tags, unless the wrong column is read. */
const MOST_REMEMBERED = 1000;
const remembered = new Map<string, number>();

/** What a tag says by itself. */
export function tagResult(tag: string): number {
  let result = remembered.get(tag);
  if (result !== undefined) return result;
  // Each cache on the way adds its tag to a list, so the last is that of the one that wrote the log.
  const words = tag.slice(tag.lastIndexOf(',') + 1).replace(/[ ;-]/g, '_');
  result = TAGS.find(([pattern]) => pattern.test(words))?.[1] ?? RESULTS.unknown;
  if (/_ABORT|_TIMEDOUT|_RST$/.test(tag)) result += ABORTED_RESULT;
  if (remembered.size < MOST_REMEMBERED) remembered.set(tag, result);
  return result;
}

/** Where a hierarchy code says that a request was sent. */
export type Route = 'sibling' | 'nowhere' | 'other';

export function routeOf(hierarchy: string): Route {
  if (hierarchy.includes('SIBLING_HIT')) return 'sibling';
  return /^(?:HIER_)?NONE(?:\/|$)/.test(hierarchy) ? 'nowhere' : 'other';
}

/** A miss that was sent nowhere, and got no error, has read another request's fetch. */
export function resultOf(tag: number, route: Route, status: number): number {
  if (route === 'other') return tag;
  const aborted = tag & ABORTED_RESULT;
  if (route === 'sibling') return RESULTS.sibling + aborted;
  const joined = tag - aborted === RESULTS.miss && status > 0 && status < 400;
  return joined ? RESULTS.joined + aborted : tag;
}

const LOCAL = [RESULTS.hit, RESULTS.memoryHit, RESULTS.unmodified, RESULTS.stale].reduce<number>(
  (bits, result) => bits | (1 << result),
  0,
);

/** Where the reply's body came from. */
export function loggedOutcome(result: number): 'local' | 'sibling' | 'miss' {
  const kind = result & ~ABORTED_RESULT;
  return (LOCAL >> kind) & 1 ? 'local' : kind === RESULTS.sibling ? 'sibling' : 'miss';
}

export function isWholeReply(result: number, status: number): boolean {
  return result < ABORTED_RESULT && status !== 206 && status !== 304;
}

export function isWholeMiss(result: number, status: number): boolean {
  return isWholeReply(result, status) && loggedOutcome(result) === 'miss';
}
