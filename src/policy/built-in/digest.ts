// Cache Digests (Rousskov and Wessels, 1998), with Squid's defaults. Every period, each cache
// builds a Bloom filter of its contents, which its peers fetch. A local miss asks the nearest peer
// that lists the object, with no query, and goes to the origin if that peer lacks it.
import { NO_COPY } from '../../cache/cache-group.js';
import { indices } from '../../support/collections.js';
import { formatDuration } from '../../support/units.js';
import { spanMs } from '../../trace/clock.js';
import type { Trace } from '../../trace/trace.js';
import { BloomFilter } from '../hash/bloom.js';
import { SIBLING_PARAMETERS } from './icp.js';
import { period, whole } from '../parameters.js';
import { definePolicy } from '../policy.js';
import { FROM_ORIGIN, missedAt, servedBy } from '../verdict.js';

const HEADER_BYTES = 128;

export function neverSentWarning(trace: Trace): string {
  return (
    `The log spans ${formatDuration(spanMs(trace) / 1000)}, less than digest's period, so no ` +
    'digest is ever sent. Give a shorter one, as in digest:period=10s.'
  );
}

/** Squid's `digest_rebuild_period`. */
export const DIGEST_PERIOD = '1h';

export const digest = definePolicy({
  name: 'digest',
  help: 'Cache Digests: a local miss asks one sibling, by filters that are rebuilt now and then',
  parameters: {
    period: period('the trace time between rebuilds', DIGEST_PERIOD),
    bits: whole('bits for each object held', 5, 1, 256),
    hashes: whole('hash functions', 4, 1, 32),
    'proxy-only': SIBLING_PARAMETERS['proxy-only'],
  },
  start(
    { group, network, clock, trace, warn, copiesLasting, declareReach },
    { period: periodMs, bits, hashes, 'proxy-only': proxyOnly },
  ) {
    clock.require('digest');
    // The one copy serves every cache's clients.
    if (proxyOnly) declareReach(() => true);
    if (spanMs(trace) < periodMs) warn(neverSentWarning(trace));
    let digests: BloomFilter[] = [];
    let dueMs = trace.timeMs[0] + periodMs;

    function rebuild(): void {
      // The periods of a quiet spell all send the same digest.
      const periods = 1 + Math.floor((clock.nowMs - dueMs) / periodMs);
      dueMs += periods * periodMs;
      const held = indices(group.caches).map((): number[] => []);
      for (const copy of copiesLasting(periodMs))
        held[group.cacheOf(copy)].push(group.objectOf(copy));
      digests = held.map((objects, cache) => {
        const filter = new BloomFilter(objects.length, bits, hashes);
        for (const object of objects) filter.add(object);
        if (network.stateOf(cache) === 'up')
          network.announce(cache, HEADER_BYTES + filter.bytes, periods);
        return filter;
      });
    }

    function nearestListing(cache: number, object: number): number {
      let nearest = -1;
      for (let peer = 0; peer < digests.length; peer++) {
        if (peer === cache || (nearest >= 0 && !network.isNearer(cache, peer, nearest))) continue;
        if (digests[peer].has(object) && network.stateOf(peer) === 'up') nearest = peer;
      }
      return nearest;
    }

    function isHeldUnlisted(object: number): boolean {
      for (let copy = group.firstCopy(object); copy !== NO_COPY; copy = group.nextCopy(copy)) {
        if (digests.length === 0 || !digests[group.cacheOf(copy)].has(object)) return true;
      }
      return false;
    }

    return (cache, object) => {
      if (clock.nowMs >= dueMs) rebuild();
      const own = group.find(cache, object);
      if (own !== NO_COPY) {
        group.use(own);
        return servedBy(cache);
      }
      const peer = nearestListing(cache, object);
      const copy = peer < 0 ? NO_COPY : group.find(peer, object);
      if (copy !== NO_COPY) {
        network.fetch(cache, peer, object);
        group.use(copy);
        if (!proxyOnly) group.store(cache, object);
        return servedBy(peer);
      }
      if (isHeldUnlisted(object)) network.falseMiss(cache);
      group.store(cache, object);
      if (peer < 0) return FROM_ORIGIN;
      network.fetchInVain(cache, peer, object);
      network.falseHit(cache);
      return missedAt(peer);
    };
  },
});
