// Browser and proxy caching (Tan, Ji and Mookerjee, 2006). Each given cache becomes a proxy at level
// 2, and its place at level 1 stands for its clients' browsers. So a browser hit is local, and a
// proxy hit is a peer's and costs D.
import { NO_COPY } from '../../../cache/cache-group.js';
import { sum } from '../../../support/collections.js';
import { DataError } from '../../../support/errors.js';
import { LIMITS } from '../../../support/limits.js';
import { parseSize } from '../../../support/units.js';
import { type Browsers, realBrowsers, refilledBrowsers } from './browsers.js';
import { choice, flag, share } from '../../parameters.js';
import { definePolicy, type PolicyResults, type Site } from '../../policy.js';
import { missedAt, servedBy } from '../../verdict.js';

const BROWSERS_A_PROXY_SIZE = 10;

/** A browser's copy is a duplicate if its proxy holds the object too. */
function resultsOf(
  { group, trace }: Site,
  browsers: Browsers,
  cacheOf: Uint16Array,
  browserBytes: number,
): PolicyResults {
  const { storedBytes } = group.holdings(trace.sizeBytes);
  const [duplicateBytes, capacityBytes, evictions] = [0, 1, 2].map(
    () => new Float64Array(group.caches),
  );
  cacheOf.forEach((cache, client) => {
    capacityBytes[cache] += browserBytes;
    evictions[cache] += browsers.evictions[client];
    for (const object of browsers.objectsOf(client)) {
      storedBytes[cache] += trace.sizeBytes[object];
      if (group.find(cache + group.caches / 2, object) !== NO_COPY)
        duplicateBytes[cache] += trace.sizeBytes[object];
    }
  });
  return {
    holdings: { storedBytes, duplicateBytes, addedCapacityBytes: capacityBytes },
    details: { browsers: cacheOf.length, browserBytes, browserEvictions: sum(evictions) },
  };
}

export const browser = definePolicy({
  name: 'browser',
  help: 'each cache is a proxy, and each of its clients has a browser cache',
  parameters: {
    size: {
      help: "a browser's size (default: a tenth of a proxy's)",
      syntax: 'SIZE',
      parse: (text, _, name) => (text === undefined ? null : parseSize(text, name)),
    },
    dup: share('the share of a browser that may duplicate the proxy: L/R', 1),
    refill: flag('as in the paper, a dropped duplicate comes back for free'),
    sees: choice("the requests that set the proxy's order", ['misses', 'all']),
  },
  refuses({ evict, ttl, changes, delayMatrix, proxy, bound }, { refill }) {
    if (bound && refill)
      return 'gets copies back for free under refill, and cannot then use --bound';
    if (proxy) return "has browsers that do not follow HTTP's rules, and cannot use --proxy";
    if (ttl || changes) return `cannot use ${ttl ? '--ttl' : '--fail, --leave or --join'}`;
    if (2 * evict.length > LIMITS.caches) return `takes at most ${LIMITS.caches >> 1} proxies`;
    return delayMatrix
      ? 'has no links between its proxies, and cannot use a matrix of delays'
      : undefined;
  },
  standsAlone: true,
  shape: (given) => [
    ...given.map((shape) => ({ ...shape, capacityBytes: 0, evict: 'lru' })),
    ...given.map((shape) => ({ ...shape, level: 2 })),
  ],
  start(site, { size, dup, refill, sees }) {
    const { group, network, trace } = site;
    const { caches } = network;
    if (trace.counts.clients === 0)
      throw new DataError('browser needs clients, and the log has none.');
    const capacityBytes = size
      ? site.bytesOf(size)
      : Math.round(sum(site.configuredBytes) / caches / BROWSERS_A_PROXY_SIZE);
    /** By client, as of its latest request. */
    const cacheOf = new Uint16Array(trace.counts.clients);
    const browsers = (refill ? refilledBrowsers : realBrowsers)(trace, {
      capacityBytes,
      dup,
      sizeBytes: trace.sizeBytes,
      inProxy: (client, object) => group.find(caches + cacheOf[client], object) !== NO_COPY,
    });
    site.declareReach((proxy, requester) => proxy === caches + requester);
    site.onEnd(() => resultsOf(site, browsers, cacheOf, capacityBytes));

    return (cache, object, request) => {
      cacheOf[trace.client[request]] = cache;
      const proxy = caches + cache;
      const isLocal = browsers.has(request);
      const copy = group.find(proxy, object);
      if (!isLocal || sees === 'all') {
        if (copy === NO_COPY) group.store(proxy, object);
        else group.use(copy);
      }
      browsers.served(request);
      if (isLocal) return servedBy(cache);
      network.fetch(cache, proxy, object);
      return copy === NO_COPY ? missedAt(proxy) : servedBy(proxy);
    };
  },
});
