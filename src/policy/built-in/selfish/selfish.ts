// Distributed selfish caching (Laoutaris et al., 2007). Each cache chooses how far it relies on the
// others (q) and how far it lets them shape its contents (ps), and may tune either as it goes.
import { NO_COPY } from '../../../cache/cache-group.js';
import { indices } from '../../../support/collections.js';
import { choice, eachCache, flag, positive, share, whole } from '../../parameters.js';
import { definePolicy } from '../../policy.js';
import { startTuning } from './tuning.js';
import { FROM_ORIGIN, missedAt, servedBy } from '../../verdict.js';

export const selfish = definePolicy({
  name: 'selfish',
  help: 'each cache chooses what it keeps and allows; every parameter may differ by cache',
  parameters: {
    q: eachCache(share('the chance of keeping a copy of what a peer served', 1)),
    ps: eachCache(share('the chance that serving a peer counts as a use', 1)),
    l2: eachCache(flag('fetch and store for peers; l2=0/1 for some caches only')),
    adapt: eachCache(
      choice('a hard switch between 0 and 1, or the controller', ['none', 'switch', 'pid']),
    ),
    tune: eachCache(choice('what adapts, starting from its given value', ['q', 'ps'])),
    period: eachCache(whole("a cache's own requests between adjustments", 250, 1, 2 ** 31)),
    gain: eachCache(positive("the controller's alpha", 0.1)),
    beta: eachCache(share("the controller's beta", 0.01)),
    history: eachCache(share('the weight of the past in the average costs', 0.875)),
    average: eachCache(choice('how often the averages take in a cost', ['period', 'request'])),
  },
  refuses: ({ ttl, proxy }, { adapt }) =>
    (ttl || proxy) && adapt.some((mode) => mode !== 'none')
      ? `adapts by virtual caches that never expire, and cannot then use ${proxy ? '--proxy' : '--ttl'}`
      : undefined,
  asks: 'by-query',
  readsDelay: ({ adapt }) => adapt.some((mode) => mode !== 'none'),
  start(site, parameters) {
    const { group, network, random } = site;
    const levels = { q: [...parameters.q], ps: [...parameters.ps] };
    const tuning = parameters.adapt.some((mode) => mode !== 'none')
      ? startTuning(site, parameters, levels)
      : undefined;
    const proxies = indices(group.caches).filter((cache) => parameters.l2[cache]);

    /** One holder other than the cache, each with the same chance. */
    function anyPeerCopy(cache: number, object: number): number {
      let [chosen, holders] = [NO_COPY, 0];
      for (let copy = group.firstCopy(object); copy !== NO_COPY; copy = group.nextCopy(copy)) {
        if (group.cacheOf(copy) !== cache && random.below(++holders) === 0) chosen = copy;
      }
      return chosen;
    }

    function fromOrigin(cache: number, object: number): number {
      group.store(cache, object);
      let [proxy, candidates] = [-1, 0];
      for (const peer of proxies) {
        if (peer !== cache && network.stateOf(peer) === 'up' && random.below(++candidates) === 0)
          proxy = peer;
      }
      if (proxy < 0) return FROM_ORIGIN;
      network.fetch(cache, proxy, object);
      group.store(proxy, object);
      tuning?.fetchedForPeer(proxy, object);
      return missedAt(proxy);
    }

    return (cache, object, request) => {
      const own = group.find(cache, object);
      // A virtual cache may miss where the real one hits, and then needs to know of a peer too.
      const remote = own === NO_COPY || tuning !== undefined ? anyPeerCopy(cache, object) : NO_COPY;
      const peer = remote === NO_COPY ? -1 : group.cacheOf(remote);
      tuning?.requested(cache, object, request, own !== NO_COPY, peer);
      if (own !== NO_COPY) {
        group.use(own);
        return servedBy(cache);
      }
      network.queryAll(cache, object);
      if (peer < 0) return fromOrigin(cache, object);
      network.fetch(cache, peer, object);
      if (random.next() < levels.ps[peer]) group.use(remote);
      tuning?.servedPeer(peer, object);
      if (random.next() < levels.q[cache]) group.store(cache, object);
      return servedBy(peer);
    };
  },
});
