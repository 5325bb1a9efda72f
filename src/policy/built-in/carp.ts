// The Cache Array Routing Protocol: a hash of the URL picks a home, and only the home stores.
// Nothing is duplicated, and most hits come from a peer.
import { NO_COPY } from '../../cache/cache-group.js';
import { HOME_PARAMETERS, type HomeParameters, homes } from '../hash/homes.js';
import { definePolicy, type Router, type Site } from '../policy.js';
import { FROM_ORIGIN, missedAt, servedBy } from '../verdict.js';

/**
 * Sends a request to its object's home, which serves it or fetches and keeps it. With `ownFirst`,
 * the requester's own cache has been tried before.
 */
export function throughHome(
  site: Site,
  parameters: HomeParameters,
  first = 0,
  ownFirst = false,
): Router {
  const { group, network } = site;
  const homeOf = homes(site, parameters, first);
  site.declareReach(
    (cache, requester, object) => (ownFirst && cache === requester) || cache === homeOf(object),
  );
  return (cache, object) => {
    const home = homeOf(object);
    if (home !== cache) network.fetch(cache, home, object);
    const copy = group.find(home, object);
    if (copy !== NO_COPY) {
      group.use(copy);
      return servedBy(home);
    }
    group.store(home, object);
    return home === cache ? FROM_ORIGIN : missedAt(home);
  };
}

export const carp = definePolicy({
  name: 'carp',
  help: 'a hash of the URL picks a home, and only the home stores',
  parameters: HOME_PARAMETERS,
  start: throughHome,
});
