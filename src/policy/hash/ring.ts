// Consistent hashing (Karger et al., 1997). Each cache owns points on a ring, and a URL belongs to
// the next point. A cache's points do not depend on which others are up, so a change moves only the
// URLs of the cache that came or went.
import { createHash } from 'node:crypto';
import { sum } from '../../support/collections.js';
import { firstIndex } from '../../support/columns.js';
import { hashBytes, viewOf } from '../../support/interner.js';
import { requireWithin } from '../../support/limits.js';
import { canonicalUrl, type Peer } from './carp.js';

export function ringHash(peers: readonly Peer[], points: number): (url: Buffer) => number {
  const meanWeight = sum(peers.map(({ weight }) => weight)) / peers.length;
  const counts = peers.map(({ weight, state }) =>
    state === 'up' ? Math.ceil((points * weight) / meanWeight) : 0,
  );
  const describe = (count: string): string => `The ring would have ${count} points`;
  requireWithin(
    'ringPoints',
    sum(counts),
    describe,
    'Give fewer caches, or fewer points for each.',
  );
  // A point is its place and its peer in one number, so that a large ring stays off the heap.
  const ring = new Float64Array(sum(counts));
  let filled = 0;
  peers.forEach(({ name }, peer) => {
    for (let point = 0; point < counts[peer]; point++) {
      const place = createHash('sha256').update(`${name}#${point}`).digest().readInt32LE();
      ring[filled++] = place * peers.length + peer;
    }
  });
  ring.sort();
  return (url) => {
    const key = canonicalUrl(url);
    const hash = hashBytes(viewOf(key), 0, key.length);
    const next = ring[firstIndex(ring, (point) => point >= hash * peers.length) % ring.length];
    return (next - Math.floor(next / peers.length) * peers.length) | 0;
  };
}
