// What differs between programs when their logs are read.
import type { CachingHeader } from '../../trace/exchanges.js';

/** One reply's caching headers. A number is NaN if the reply or the log lacks its header. */
export interface ReplyHeaders {
  /** The headers that the log has. Of any other, nobody knows whether the reply had it. */
  readonly logged: ReadonlySet<CachingHeader>;
  /** `DIRECTIVES`. */
  directives: number;
  /** `s-maxage`, or else `max-age`. */
  maxAgeS: number;
  expiresS: number;
  lastModifiedS: number;
  /** The reply's `Date`, or else the end of the request. */
  dateS: number;
  /** How old the reply was when it reached the proxy, or 0. */
  ageS: number;
}

export interface ProxyReading {
  /** The headers that this program's decisions can be read from. */
  usefulHeaders: readonly CachingHeader[];
  /** By how much the program's own headers differ between two fetches of an unchanged object. */
  headerNoiseBytes: number;
  /** The largest object that it stores by default, given whether the log shows a hit on disk. */
  largestBytes(hasDisk: boolean): number;
  /** Whether it would store the reply, or undefined if the logged headers do not settle that. */
  mayStore(reply: ReplyHeaders): boolean | undefined;
  /** How long the reply would stay fresh, or undefined if the logged headers do not settle that. */
  lifetimeS(reply: ReplyHeaders): number | undefined;
}
