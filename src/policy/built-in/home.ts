// The Home protocol (Zu and Subhlok, 2003): a local miss goes through the object's home, and both
// the home and the requester keep a copy. With `local`, each host has two caches: a small one for
// its own clients, in front of a shard for the objects whose home it is.
import { NO_COPY } from '../../cache/cache-group.js';
import { throughHome } from './carp.js';
import { HOME_PARAMETERS } from '../hash/homes.js';
import { properShare } from '../parameters.js';
import { definePolicy } from '../policy.js';
import { FROM_ORIGIN, servedBy } from '../verdict.js';

/** A host's bytes, divided between its local cache and its shard. */
export function homeSizes(bytes: number, local: number): [localBytes: number, shardBytes: number] {
  const localBytes = Math.round(local * bytes);
  return [localBytes, bytes - localBytes];
}

export const home = definePolicy({
  name: 'home',
  help: "a local miss goes through the object's home, and both keep a copy",
  parameters: {
    ...HOME_PARAMETERS,
    local: properShare("set this share of each cache apart for its own clients' copies"),
  },
  shape(given, { local }) {
    if (local === undefined) return given;
    const sizes = given.map(({ capacityBytes }) => homeSizes(capacityBytes, local));
    return [
      ...given.map((shape, host) => ({ ...shape, capacityBytes: sizes[host][0], merges: local })),
      ...given.map((shape, host) => ({
        ...shape,
        capacityBytes: sizes[host][1],
        merges: 1 - local,
        host,
      })),
    ];
  },
  asks: 'parents',
  start(site, parameters) {
    const { group, network } = site;
    const forward = throughHome(
      site,
      parameters,
      parameters.local === undefined ? 0 : network.caches,
      true,
    );
    return (cache, object, request) => {
      const own = group.find(cache, object);
      if (own !== NO_COPY) {
        group.use(own);
        return servedBy(cache);
      }
      const verdict = forward(cache, object, request);
      // A request goes straight to the origin only from its home, which has stored the object.
      if (verdict !== FROM_ORIGIN) group.store(cache, object);
      return verdict;
    };
  },
});
