// How Varnish 7.1, with its built-in VCL, treats a reply's headers. Names in comments are those of
// its source.
import { CACHING_HEADERS, DIRECTIVES } from '../../trace/exchanges.js';
import { type ProxyReading, type ReplyHeaders, statedLifetimeS } from '../learn/reading.js';
import { DEFAULTS, type ProxySettings } from '../settings.js';

/** `vcl_beresp_control`. */
const NOT_STORED =
  DIRECTIVES.noStore | DIRECTIVES.private | DIRECTIVES.noCache | DIRECTIVES.noCacheFields;

/** `RFC2616_Ttl`. A log without Expires is read as if no reply had one, since its tags cannot tell. */
function lifetimeS(
  reply: ReplyHeaders,
  { defaultTtlMs = DEFAULTS.defaultTtlMs }: ProxySettings,
): number | undefined {
  if (!reply.logged.has('cache-control')) return undefined;
  return (statedLifetimeS(reply) ?? defaultTtlMs / 1000) - reply.ageS;
}

export const varnishReading: ProxyReading = {
  usefulHeaders: CACHING_HEADERS.filter((header) => header !== 'last-modified'),
  headerNoiseBytes: 0,
  // `HTTPH_R_FETCH` marks Range and the client's validators as not for the backend.
  fetchesWhole: true,
  obeysClients: false,
  // `vcl_beresp_stale`.
  storesStale: false,
  streams: true,
  // A replay may try a shorter grace than the log was written under.
  graceS: ({ graceMs = DEFAULTS.graceMs }) => Math.max(graceMs, DEFAULTS.graceMs) / 1000,
  largestBytes: () => Infinity,
  mayStore(reply, settings) {
    const seconds = lifetimeS(reply, settings);
    return seconds === undefined ? undefined : seconds > 0 && (reply.directives & NOT_STORED) === 0;
  },
  lifetimeS,
};
