// What each request did, as the proxy logged it. Only a replay under `--proxy`, `inspect` and `ingest`
// keep these columns.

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

/** The reply headers that bear on caching. */
export const CACHING_HEADERS = [
  'cache-control',
  'expires',
  'date',
  'last-modified',
  'age',
  'etag',
  'content-length',
  'content-range',
] as const;
export type CachingHeader = (typeof CACHING_HEADERS)[number];

/** What `Cache-Control` says, as bits. */
export const DIRECTIVES = {
  noStore: 1,
  private: 2,
  noCache: 4,
  noCacheFields: 8,
  mustRevalidate: 16,
} as const;

/** By request. A column is there only if the log has its header, and is NaN where a reply lacked it. */
export interface HeaderColumns {
  /** `DIRECTIVES`, or 0. */
  directives?: Uint8Array;
  /** `s-maxage`, or else `max-age`. */
  maxAgeS?: Float64Array;
  /** Seconds since 1970. An `Expires` that cannot be read is 0, which is in the past. */
  expiresS?: Float64Array;
  dateS?: Float64Array;
  lastModifiedS?: Float64Array;
  ageS?: Float64Array;
  /** A hash of the `ETag`, or 0 where there is none. */
  etag?: Uint32Array;
  contentLength?: Float64Array;
  /** The whole object's length, from `Content-Range`. */
  wholeLength?: Float64Array;
}

/** By request, in the trace's order, on shared memory. */
export interface Exchanges {
  status: Uint16Array;
  /** One of `RESULTS`, plus `ABORTED_RESULT`. */
  result: Uint8Array;
  loggedBytes: Float64Array;
  /** 0 where the log has no elapsed times. */
  elapsedMs: Uint32Array;
  /** Whether a timestamp is the request's end, as in Squid's and nginx's logs, or its start. */
  timeIs: 'end' | 'start';
  /** Whether `loggedBytes` counts the reply's headers, as Squid's does. */
  countsHeaders: boolean;
  /** The program whose tags or format the log has, if that shows. */
  writer: 'squid' | 'nginx' | 'varnish' | null;
  /** The headers that every file logs. */
  loggedHeaders: CachingHeader[];
  headers: HeaderColumns;
}
