// What each request did, as the proxy logged it. Only a replay under `--proxy`, `inspect` and `ingest`
// keep these columns.
import type { Logging } from '../log/record.js';

export { CACHING_HEADERS, type CachingHeader } from '../log/record.js';
export { ABORTED_RESULT, RESULTS } from '../log/results.js';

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
export interface Exchanges extends Logging {
  status: Uint16Array;
  /** One of `RESULTS`, plus `ABORTED_RESULT`. */
  result: Uint8Array;
  loggedBytes: Float64Array;
  /** 0 where the log has no elapsed times. */
  elapsedMs: Uint32Array;
  headers: HeaderColumns;
}
