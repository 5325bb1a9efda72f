// Consistent hashing (Karger et al., 1997). Each cache owns points on a ring, and a URL belongs to
// the next point. A cache's points do not depend on which others are up, so a change moves only the
// URLs of the cache that came or went.
import { createHash } from 'node:crypto';
import { indices, sum } from '../../support/collections.js';
import { firstIndex } from '../../support/columns.js';
import { hashBytes, viewOf } from '../../support/interner.js';
import { requireWithin } from '../../support/limits.js';
import { canonicalUrl, type Peer } from './carp.js';

export class Ring {
  readonly length: number;
  /** A point is its place and its peer in one number, so that a large ring stays off the heap. */
  private readonly points: Float64Array;

  /** `counts` are the peers' numbers of points. Some peer that is up must have one. */
  constructor(
    private readonly peers: readonly Peer[],
    counts: readonly number[],
    placesOf: (name: string, count: number) => number[],
  ) {
    this.length = sum(counts);
    requireWithin(
      'ringPoints',
      this.length,
      (count) => `The ring would have ${count} points`,
      'Give fewer caches, or fewer points for each.',
    );
    this.points = new Float64Array(this.length);
    let filled = 0;
    peers.forEach(({ name }, peer) => {
      for (const place of placesOf(name, counts[peer]))
        this.points[filled++] = place * peers.length + peer;
    });
    this.points.sort();
  }

  /** The first point at or above a place, or else `length`. */
  indexOf(place: number): number {
    return firstIndex(this.points, (point) => point >= place * this.peers.length);
  }

  /** The first peer that is up, from a point on and round the ring. */
  upFrom(index: number): number {
    const { peers, points } = this;
    for (; ; index++) {
      const point = points[index % points.length];
      const peer = (point - Math.floor(point / peers.length) * peers.length) | 0;
      if (peers[peer].state === 'up') return peer;
    }
  }
}

export function ringHash(peers: readonly Peer[], points: number): (url: Buffer) => number {
  const meanWeight = sum(peers.map(({ weight }) => weight)) / peers.length;
  const counts = peers.map(({ weight, state }) =>
    state === 'up' ? Math.ceil((points * weight) / meanWeight) : 0,
  );
  const ring = new Ring(peers, counts, (name, count) =>
    indices(count).map((point) =>
      createHash('sha256').update(`${name}#${point}`).digest().readInt32LE(),
    ),
  );
  return (url) => {
    const key = canonicalUrl(url);
    return ring.upFrom(ring.indexOf(hashBytes(viewOf(key), 0, key.length)));
  };
}
