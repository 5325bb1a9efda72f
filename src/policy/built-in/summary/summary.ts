// Summary Cache (Fan et al., 1998). Each cache keeps a counting Bloom filter of its contents, and
// sends it out when enough of them are new. A local miss asks only the peers that list the object.
import { NO_COPY } from '../../../cache/cache-group.js';
import { sum } from '../../../support/collections.js';
import { PairTable } from '../../../support/pair-table.js';
import { BloomFilter } from '../../hash/bloom.js';
import { SIBLING_PARAMETERS } from '../icp.js';
import { flag, share, whole } from '../../parameters.js';
import { definePolicy, type Site } from '../../policy.js';
import { countingSummary, exactSummary, type Summary } from './summaries.js';
import { FROM_ORIGIN, missedAt, servedBy } from '../../verdict.js';

/** A filter is sized for a cache full of mean objects, or for all that the cache can ever see. */
function bloomSummaries(site: Site, bits: number, hashes: number): Summary[] {
  const { objects } = site.trace.counts;
  const meanBytes = sum(site.trace.sizeBytes) / objects;
  return site.requestCounts.map((requests, cache) => {
    const entries = Math.min(site.group.capacityBytes[cache] / meanBytes, requests, objects);
    return countingSummary(new BloomFilter(entries, bits, hashes));
  });
}

/** Keeps the summaries current, and returns a function that publishes those that are due. */
function publisher({ group, network }: Site, summaries: Summary[], threshold: number): () => void {
  const held = new Int32Array(group.caches);
  const unannounced = new Int32Array(group.caches);
  const changed: number[] = [];
  const note = (cache: number, object: number, isHeld: boolean): void => {
    summaries[cache].change(object, isHeld);
    held[cache] += isHeld ? 1 : -1;
    if (isHeld) unannounced[cache]++;
    if (!changed.includes(cache)) changed.push(cache);
  };
  group.observe({
    added: (cache, _, object) => note(cache, object, true),
    removed: (cache, _, object) => note(cache, object, false),
  });
  return () => {
    for (let cache; (cache = changed.pop()) !== undefined;) {
      if (unannounced[cache] < threshold * held[cache]) continue;
      unannounced[cache] = 0;
      const bytes = summaries[cache].publish();
      if (network.stateOf(cache) === 'up') network.announce(cache, bytes);
    }
  };
}

export const summary = definePolicy({
  name: 'summary',
  help: 'Summary Cache: a local miss asks the siblings whose Bloom filter lists the object',
  parameters: {
    threshold: share('publish when this share of the objects is new; 0 is at once', 0.01),
    bits: whole('bits for each object of mean size that fits', 16, 1, 256),
    hashes: whole('hash functions', 4, 1, 32),
    exact: flag('list the objects themselves, with no filter'),
    ...SIBLING_PARAMETERS,
  },
  asks: 'by-query',
  queryIsUse: ({ refresh }) => refresh === 'all',
  start(site, { threshold, bits, hashes, exact, refresh, 'proxy-only': proxyOnly }) {
    const { group, network } = site;
    // The one copy serves every cache's clients.
    if (proxyOnly) site.declareReach(() => true);
    const table = new PairTable();
    const summaries = exact
      ? site.requestCounts.map((_, cache) => exactSummary(table, cache))
      : bloomSummaries(site, bits, hashes);
    const publishDue = publisher(site, summaries, threshold);

    function askPeers(cache: number, object: number): number {
      let [served, lacking] = [NO_COPY, -1];
      for (let peer = 0; peer < summaries.length; peer++) {
        if (peer === cache || !summaries[peer].lists(object)) continue;
        if (network.stateOf(peer) !== 'up') continue;
        network.query(cache, peer, object);
        const copy = group.find(peer, object);
        if (copy === NO_COPY) {
          network.falseHit(cache);
          // The queries go out together, so the requester waits for the farthest.
          if (lacking < 0 || network.isNearer(cache, lacking, peer)) lacking = peer;
        } else if (served === NO_COPY) {
          served = copy;
        } else {
          const isNearer = network.isNearer(cache, peer, group.cacheOf(served));
          if (refresh === 'all') group.queried(isNearer ? served : copy);
          if (isNearer) served = copy;
        }
      }
      if (served === NO_COPY) {
        if (group.firstCopy(object) !== NO_COPY) network.falseMiss(cache);
        group.store(cache, object);
        return lacking < 0 ? FROM_ORIGIN : missedAt(lacking);
      }
      const server = group.cacheOf(served);
      network.fetch(cache, server, object);
      if (refresh !== 'none') group.use(served);
      if (!proxyOnly) group.store(cache, object);
      return servedBy(server);
    }

    return (cache, object) => {
      const own = group.find(cache, object);
      if (own !== NO_COPY) {
        group.use(own);
        return servedBy(cache);
      }
      // Copies may have expired since the last request.
      publishDue();
      const verdict = askPeers(cache, object);
      publishDue();
      return verdict;
    };
  },
});
