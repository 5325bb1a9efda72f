// Consistent hashing (Karger et al., 1997). Each cache owns points on a ring, and a URL belongs to
// the next point. A cache's points do not depend on which others are up, so a change moves only the
// URLs of the cache that came or went.
import { createHash } from 'node:crypto';
import { indices, sum } from '../support/collections.js';
import { firstIndex } from '../support/columns.js';
import { hashBytes, viewOf } from '../support/interner.js';
import { canonicalUrl, type Peer } from './carp-hash.js';

export function ringHash(peers: readonly Peer[], points: number): (url: Buffer) => number {
  const meanWeight = sum(peers.map(({ weight }) => weight)) / peers.length;
  const ring = peers
    .flatMap(({ name, weight, state }, peer) =>
      indices(state === 'up' ? Math.ceil((points * weight) / meanWeight) : 0).map((point) => ({
        peer,
        at: createHash('sha256').update(`${name}#${point}`).digest().readInt32LE(),
      })),
    )
    .sort((a, b) => a.at - b.at);
  const places = Int32Array.from(ring, ({ at }) => at);
  return (url) => {
    const key = canonicalUrl(url);
    const hash = hashBytes(viewOf(key), 0, key.length);
    return ring[firstIndex(places, (at) => at >= hash) % ring.length].peer;
  };
}
