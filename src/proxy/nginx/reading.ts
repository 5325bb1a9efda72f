// How nginx 1.22 treats a reply's headers. Names in comments are those of its source.
import { DIRECTIVES } from '../../trace/exchanges.js';
import { type ProxyReading, type ReplyHeaders, statedLifetimeS } from '../learn/reading.js';
import { DEFAULTS, type ProxySettings } from '../settings.js';

/** `ngx_http_upstream_process_cache_control` looks for these words anywhere in the header. */
const NOT_STORED =
  DIRECTIVES.noStore | DIRECTIVES.private | DIRECTIVES.noCache | DIRECTIVES.noCacheFields;

/** nginx takes no notice of Age. */
function validS(
  reply: ReplyHeaders,
  { cacheValidMs = DEFAULTS.cacheValidMs }: ProxySettings,
): number | undefined {
  if (!reply.logged.has('cache-control')) return undefined;
  const statedS = statedLifetimeS(reply);
  if (statedS !== undefined) return statedS;
  // Without `proxy_cache_valid`, all depends on whether the reply had an Expires.
  return cacheValidMs > 0 || reply.logged.has('expires') ? cacheValidMs / 1000 : undefined;
}

export const nginxReading: ProxyReading = {
  usefulHeaders: ['cache-control', 'expires', 'etag', 'content-length', 'content-range'],
  headerNoiseBytes: 0,
  // `ngx_http_proxy_cache_headers` empties Range and the client's validators.
  fetchesWhole: true,
  obeysClients: false,
  storesStale: false,
  // `ngx_http_file_cache_update` gives the file its name only when it is complete.
  streams: false,
  largestBytes: () => Infinity,
  mayStore(reply, settings) {
    if (reply.directives & NOT_STORED) return false;
    const seconds = validS(reply, settings);
    return seconds === undefined ? undefined : seconds > 0;
  },
  lifetimeS(reply, settings) {
    const seconds = validS(reply, settings);
    // `ngx_http_file_cache_read` takes a copy as fresh all through the second in which it expires.
    return seconds === undefined || seconds <= 0 ? undefined : seconds + 1;
  },
};
