// How Squid 5.7, with its default settings, treats a reply's headers. Names in comments are those
// of its source.
import { CACHING_HEADERS, DIRECTIVES } from '../../trace/exchanges.js';
import { type ProxyReading, type ReplyHeaders, statedLifetimeS } from '../learn/reading.js';
import { squidDisk } from './disk.js';
import { squidMemory } from './memory.js';

/** `HttpStateData::reusableReply` refuses these. */
const NOT_STORED = DIRECTIVES.noStore | DIRECTIVES.private | DIRECTIVES.noCacheFields;

/** The default rule, `refresh_pattern . 0 20% 4320`. */
const SHARE_OF_AGE = 0.2;
const LONGEST_GUESS_S = 4320 * 60;

/** `HttpReply::hdrExpirationTime`, and failing that `refreshStaleness`. */
function lifetimeAtOrigin(reply: ReplyHeaders): number | undefined {
  const { logged, directives, dateS, lastModifiedS } = reply;
  if (!logged.has('cache-control')) return undefined;
  if (directives & DIRECTIVES.noCache) return 0;
  const statedS = statedLifetimeS(reply);
  if (statedS !== undefined) return statedS;
  // The guess applies only to a reply that is known to have had no Expires.
  if (!logged.has('expires') || !logged.has('last-modified')) return undefined;
  if (Number.isNaN(lastModifiedS)) return 0;
  return Math.min(LONGEST_GUESS_S, SHARE_OF_AGE * (dateS - lastModifiedS));
}

export const squidReading: ProxyReading = {
  // Squid stores no range, so it does not matter what a range was part of.
  usefulHeaders: CACHING_HEADERS.filter((header) => header !== 'content-range'),
  // The two values of Connection, in `clientReplyContext::buildReplyHeader`.
  headerNoiseBytes: 'keep-alive'.length - 'close'.length,
  fetchesWhole: false,
  obeysClients: true,
  storesStale: true,
  streams: true,
  largestBytes: (hasDisk) => (hasDisk ? squidDisk : squidMemory).largestBytes,
  mayStore: ({ logged, directives }) =>
    logged.has('cache-control') ? (directives & NOT_STORED) === 0 : undefined,
  lifetimeS(reply) {
    const lifetimeS = lifetimeAtOrigin(reply);
    // `StoreEntry::timestampsSet` dates a reply back by its Age.
    return lifetimeS === undefined ? undefined : lifetimeS - reply.ageS;
  },
};
