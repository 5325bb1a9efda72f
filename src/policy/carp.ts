// The Cache Array Routing Protocol: a hash of the URL picks a home, and only the home stores.
// Nothing is duplicated, and most hits come from a peer.
import { NO_COPY } from '../cache/cache-group.js';
import { nameBytes } from '../support/interner.js';
import { carpHash } from './carp-hash.js';
import { namePerCache, weightPerCache } from './parameters.js';
import { definePolicy, FROM_ORIGIN, servedBy, WASTED_HOP } from './policy.js';

export const carp = definePolicy({
  name: 'carp',
  help: "Squid's hash picks a home, and only the home stores",
  parameters: {
    weights: weightPerCache("each cache's share of the URLs (default: the sizes)"),
    names: namePerCache('the peer names that are hashed (default cache1/cache2/...)'),
  },
  start(group, { weights, names }, trace) {
    const homeOf = carpHash(names, weights ?? [...group.capacityBytes]);
    const homes = Uint16Array.from(trace.url, (url) => homeOf(nameBytes(trace.urls, url)));
    return (cache, object) => {
      const home = homes[object];
      const copy = group.find(home, object);
      if (copy !== NO_COPY) {
        group.use(copy);
        return servedBy(home);
      }
      group.store(home, object);
      return home === cache ? FROM_ORIGIN : FROM_ORIGIN + WASTED_HOP;
    };
  },
});
