// The Internet Cache Protocol (RFC 2186): a local miss asks every sibling, and the nearest holder
// serves. Nothing limits duplication.
import { NO_COPY } from '../../cache/cache-group.js';
import { choice, flag } from '../parameters.js';
import { definePolicy } from '../policy.js';
import { FROM_ORIGIN, servedBy } from '../verdict.js';

export const SIBLING_PARAMETERS = {
  refresh: choice('which holders count the query as a use; Squid does all', [
    'all',
    'server',
    'none',
  ]),
  'proxy-only': flag('keep no copy of what a sibling served'),
};

export const icp = definePolicy({
  name: 'icp',
  help: 'a local miss asks every sibling, and the requester keeps a copy',
  parameters: SIBLING_PARAMETERS,
  asks: 'by-query',
  routing: ({ refresh, 'proxy-only': proxyOnly }) => ({ siblings: { refresh, proxyOnly } }),
  queryIsUse: ({ refresh }) => refresh === 'all',
  start({ group, network, declareReach }, { refresh, 'proxy-only': proxyOnly }) {
    // The one copy serves every cache's clients.
    if (proxyOnly) declareReach(() => true);
    const refreshAll = refresh === 'all';
    const refreshServer = refresh !== 'none';

    function fromSibling(cache: number, object: number): number {
      const served = network.nearestCopy(cache, object);
      const server = group.cacheOf(served);
      network.fetch(cache, server, object);
      if (refreshServer) group.use(served);
      if (refreshAll) {
        for (let copy = group.firstCopy(object); copy !== NO_COPY; copy = group.nextCopy(copy)) {
          if (copy !== served) group.queried(copy);
        }
      }
      return servedBy(server);
    }

    return (cache, object) => {
      const own = group.find(cache, object);
      if (own !== NO_COPY) {
        group.use(own);
        return servedBy(cache);
      }
      network.queryAll(cache, object);
      const held = group.firstCopy(object) !== NO_COPY;
      const verdict = held ? fromSibling(cache, object) : FROM_ORIGIN;
      if (!(held && proxyOnly)) group.store(cache, object);
      return verdict;
    };
  },
});
