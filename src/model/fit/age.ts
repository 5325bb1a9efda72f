// n and α from a log's hits under plain LRU. In the model, a cache of y objects misses with the
// chance w(n, y), and a peer of y objects holds a missed one with the chance y ÷ n. So the peer's
// hits give n, and the local hits then give α. Only requests that find their cache full count.
// Where those are too few, all count, each at the size that its cache has reached.
//
// The waits between requests would not do. Objects of unequal popularity, taken together, wait as
// if their rate were 1 ÷ (αx + β) with an α that is often above 1, even if no request depends on another.
import type { Depths } from './depths.js';
import { DataError } from '../../support/errors.js';
import { LIMITS } from '../../support/limits.js';
import { formatCount } from '../../support/text.js';
import { total } from '../catalogue.js';
import type { CacheSizes } from '../definition.js';
import { findRoot } from '../numeric.js';
import { w } from '../two-caches.js';

/** By request. */
export interface Lookups {
  own: Depths;
  peer: Depths;
  /** Which of two sides it is on. The other side's requests make its peer's order. */
  side: Uint8Array;
}

export interface AgeFit {
  objects: number;
  alpha: number;
  /** The shares of the counted requests that hit, and the share of all that find their cache full. */
  plainLru: { local: number; peer: number; full: number };
  /** The widest gap between the model and the log in a share of the requests, over the regions. */
  distance: number;
}

/** Less locality than none is outside the model, and shows in the distance. */
const LEAST_ALPHA = 0.001;
const MOST_ALPHA = 1 - 1e-10;
/** With a smaller share of requests at full caches, the log is mostly a warm-up. */
export const ENOUGH_FULL = 0.5;
/** Duplication regions, as shares of a cache. Only the last is fitted. */
const REGIONS = [0, 1 / 64, 1 / 32, 1 / 16, 1 / 8, 1 / 4, 1 / 2, 3 / 4, 1];

/** The requests that go beyond the newest objects of their cache. */
interface Tally {
  requests: number;
  misses: number;
  peerHits: number;
  /** Over those requests, the sum of the objects that the peer had. */
  peerObjects: number;
  /** All requests by the number of those newest objects, and their peers' objects likewise. */
  requestsAt: Float64Array;
  peerObjectsAt: Float64Array;
}

function tally(
  { own, peer, side }: Lookups,
  sizes: CacheSizes,
  region: number,
  fullOnly = false,
): Tally {
  const newest = sizes.own.map((size) => Math.round(region * size));
  const longest = own.length.reduce((a, b) => Math.max(a, b));
  const requestsAt = new Float64Array(Math.min(Math.max(...newest), longest) + 1);
  const peerObjectsAt = new Float64Array(requestsAt.length);
  let [requests, misses, peerHits, peerObjects] = [0, 0, 0, 0];
  for (let request = 0; request < side.length; request++) {
    if (fullOnly && own.length[request] < sizes.own[side[request]]) continue;
    requests++;
    const held = Math.min(own.length[request], newest[side[request]]);
    const atPeer = Math.min(peer.length[request], sizes.peer[side[request]]);
    requestsAt[held]++;
    peerObjectsAt[held] += atPeer;
    if (own.place[request] > 0 && own.place[request] <= held) continue;
    misses++;
    peerObjects += atPeer;
    if (peer.place[request] > 0 && peer.place[request] <= atPeer) peerHits++;
  }
  return { requests, misses, peerHits, peerObjects, requestsAt, peerObjectsAt };
}

const beyond = (weights: Float64Array, n: number, alpha: number): number =>
  total(weights, (y) => w(n, Math.min(y, n), alpha));

/** The α at which the model expects the tally's misses. */
function alphaFor({ requestsAt, misses }: Tally, n: number): number {
  const excess = (log: number): number => beyond(requestsAt, n, -Math.expm1(log)) - misses;
  const [low, high] = [Math.log1p(-MOST_ALPHA), Math.log1p(-LEAST_ALPHA)];
  if (excess(high) <= 0) return LEAST_ALPHA;
  if (excess(low) >= 0) return MOST_ALPHA;
  const rest = Math.exp(findRoot(excess, low, high, 1e-9));
  return Number((1 - Number(rest.toPrecision(5))).toPrecision(15));
}

/**
 * With no peer, n comes from the misses at two sizes far apart: an endless cache, whose misses are the
 * first requests, and one of a quarter of those objects. If no n explains both, it is the objects seen.
 */
function objectsWithoutPeer(lookups: Lookups): number {
  const at = (size: number): Tally => tally(lookups, { own: [size, size], peer: [0, 0] }, 1);
  const { requestsAt, misses: seen } = at(Infinity);
  const small = at(Math.ceil(seen / 4));
  const excess = (log: number): number =>
    beyond(requestsAt, Math.exp(log), alphaFor(small, Math.exp(log))) - seen;
  const [low, high] = [Math.log(seen), Math.log(100 * seen)];
  if (excess(low) >= 0 || excess(high) <= 0) return seen;
  return Math.exp(findRoot(excess, low, high, 1e-7));
}

/** α is fitted at `givenObjects`, if there is such a number. */
export function fitAge(lookups: Lookups, sizes: CacheSizes, givenObjects?: number): AgeFit {
  const { own, side } = lookups;
  const full =
    side.reduce((count, s, i) => count + Number(own.length[i] >= sizes.own[s]), 0) / side.length;
  const tallies = REGIONS.map((region) => tally(lookups, sizes, region, full >= ENOUGH_FULL));
  const plain = tallies[tallies.length - 1];
  // With no peer hit at all, half of one stands in, which keeps n finite.
  const estimate = (): number =>
    plain.peerObjects > 0
      ? plain.peerObjects / (plain.peerHits || 0.5)
      : objectsWithoutPeer(lookups);
  const objects = givenObjects ?? Math.min(LIMITS.modelObjects, Math.round(estimate()));
  const places = sizes.own[0] + sizes.peer[0];
  if (givenObjects === undefined && objects <= places) {
    throw new DataError(
      `--fit finds that the log's hits are those of ${formatCount(objects)} objects, and the model ` +
        `needs more objects than the caches have places (${formatCount(places)}). Give smaller sizes.`,
    );
  }
  const alpha = alphaFor(plain, objects);
  const gaps = tallies.flatMap(({ misses, peerHits, requestsAt, peerObjectsAt }) => [
    beyond(requestsAt, objects, alpha) - misses,
    beyond(peerObjectsAt, objects, alpha) / objects - peerHits,
  ]);
  return {
    objects,
    alpha,
    plainLru: {
      local: 1 - plain.misses / plain.requests,
      peer: plain.peerHits / plain.requests,
      full,
    },
    distance: Math.max(...gaps.map(Math.abs)) / plain.requests,
  };
}
