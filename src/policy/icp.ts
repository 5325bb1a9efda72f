// The Internet Cache Protocol (RFC 2186): a local miss asks every sibling. Nothing limits
// duplication. The lowest-numbered holder serves.
import { NO_COPY } from '../cache/cache-group.js';
import { choice, flag } from './parameters.js';
import { definePolicy, FROM_ORIGIN, servedBy } from './policy.js';

export const icp = definePolicy({
  name: 'icp',
  help: 'a local miss asks every sibling, and the requester keeps a copy',
  parameters: {
    refresh: choice('which holders count the query as a use; Squid does all', [
      'all',
      'server',
      'none',
    ]),
    'proxy-only': flag('keep no copy of what a sibling served'),
  },
  start(group, { refresh, 'proxy-only': proxyOnly }) {
    const refreshAll = refresh === 'all';
    const refreshServer = refresh === 'server';
    return (cache, object) => {
      const first = group.firstCopy(object);
      if (first === NO_COPY) {
        group.store(cache, object);
        return FROM_ORIGIN;
      }
      const own = group.find(cache, object);
      if (own !== NO_COPY) {
        group.use(own);
        return servedBy(cache);
      }
      const served = group.lowestCopy(object);
      if (refreshServer) group.use(served);
      for (let copy = first; refreshAll && copy !== NO_COPY; copy = group.nextCopy(copy))
        group.use(copy);
      if (!proxyOnly) group.store(cache, object);
      return servedBy(group.cacheOf(served));
    };
  },
});
