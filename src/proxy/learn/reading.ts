// What differs between programs when their logs are read.
import type { CachingHeader } from '../../trace/exchanges.js';
import type { ProxySettings } from '../settings.js';

/** A web reply's headers are about this long, says Squid's manual under `reply_header_max_size`. */
export const USUAL_HEADER_BYTES = 512;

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

/** The lifetime that the origin gave a reply, if it gave one. */
export function statedLifetimeS({ maxAgeS, expiresS, dateS }: ReplyHeaders): number | undefined {
  if (!Number.isNaN(maxAgeS)) return maxAgeS;
  return Number.isNaN(expiresS) ? undefined : expiresS - dateS;
}

export interface ProxyReading {
  /** The headers that this program's decisions can be read from. */
  usefulHeaders: readonly CachingHeader[];
  /** By how much the program's own headers differ between two fetches of an unchanged object. */
  headerNoiseBytes: number;
  /** A miss fetches the whole object, even for a range, a conditional request or a client that leaves. */
  fetchesWhole: boolean;
  /** A client can force a reload or a revalidation. */
  obeysClients: boolean;
  /** It stores a reply that is stale on arrival. */
  storesStale: boolean;
  /** A copy serves other requests while its body is still arriving. */
  streams: boolean;
  /** For how long a stale copy is logged as a hit, and renewed without a line in the log. */
  graceS?(settings: ProxySettings): number;
  /** The largest object that it stores by default, given whether the log shows a hit on disk. */
  largestBytes(hasDisk: boolean): number;
  /** Whether it would store the reply, or undefined if the logged headers do not settle that. */
  mayStore(reply: ReplyHeaders, settings: ProxySettings): boolean | undefined;
  /** How long the reply would stay fresh, or undefined if the logged headers do not settle that. */
  lifetimeS(reply: ReplyHeaders, settings: ProxySettings): number | undefined;
}
