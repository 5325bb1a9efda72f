// Each object's home: the cache that a hash of its URL picks among those that are up.
import { LRUCache } from 'lru-cache';
import { nameBytes } from '../../support/interner.js';
import type { Trace } from '../../trace/trace.js';
import { carpHash, type Peer } from './carp.js';
import { choice, namePerCache, weightPerCache, whole } from '../parameters.js';
import type { Site } from '../policy.js';
import { ringHash } from './ring.js';
import { checkWeights, nginxHash, varnishHash, wholeWeights } from './shards.js';

const HASHES = ['squid', 'draft', 'ring', 'nginx', 'varnish'] as const;

export type HomeParameters = {
  hash: (typeof HASHES)[number];
  weights: number[] | null;
  names: string[];
  points: number;
};

export const HOME_PARAMETERS = {
  hash: choice("Squid's or the draft's CARP, or a consistent hash", HASHES),
  weights: weightPerCache("each cache's share of the URLs (default: the sizes)"),
  names: namePerCache('the peer names that are hashed (default cache1/cache2/...)'),
  points: whole("a cache's virtual nodes on the ring, at the mean weight", 160, 1, 10_000),
};

export function defaultHomeParameters(caches: number): HomeParameters {
  return {
    hash: 'squid',
    weights: null,
    names: HOME_PARAMETERS.names.parse(undefined, caches, 'names'),
    points: 0,
  };
}

/** Hashing costs more than replaying, so a sweep's runs share the homes that are known. */
const remembered = new WeakMap<Trace, LRUCache<string, Uint16Array>>();
const MOST_REMEMBERED = 4;

/** By object: its home + 1, or 0 until it is needed. */
function knownHomes(trace: Trace, key: string): Uint16Array {
  const tables = remembered.get(trace) ?? new LRUCache({ max: MOST_REMEMBERED });
  const known = tables.get(key) ?? new Uint16Array(trace.counts.objects);
  remembered.set(trace, tables.set(key, known));
  return known;
}

function weightsOf({ hash, weights }: HomeParameters, sizes: number[]): number[] {
  if (hash === 'nginx' || hash === 'varnish') {
    if (weights !== null) checkWeights(hash, weights);
    return weights ?? wholeWeights(sizes);
  }
  const given = weights ?? sizes;
  // Equal weights are one configuration at any size.
  return new Set(given).size === 1 ? given.map(() => 1) : given;
}

function hashOf({ hash, points }: HomeParameters, peers: Peer[]): (url: Buffer) => number {
  if (hash === 'nginx') return nginxHash(peers);
  if (hash === 'varnish') return varnishHash(peers);
  return hash === 'ring' ? ringHash(peers, points) : carpHash(peers, hash);
}

/** A function from an object to its home. The homes are the group's caches from `first` on. */
export function homes(
  site: Site,
  parameters: HomeParameters,
  first = 0,
): (object: number) => number {
  const { network, trace } = site;
  const { hash, names, points } = parameters;
  const weights = weightsOf(parameters, [...site.configuredBytes.subarray(first)]);
  let known: Uint16Array;
  let homeOf: (url: Buffer) => number;

  function configure(): void {
    const states = names.map((_, cache) => network.stateOf(cache));
    // Caches of size 0 get no URLs, unless no other is up.
    const weighted = weights.some((weight, cache) => weight > 0 && states[cache] === 'up');
    const peers = names.map((name, cache) => ({
      name,
      weight: weighted ? weights[cache] : 1,
      state: states[cache],
    }));
    homeOf = hashOf(parameters, peers);
    known = knownHomes(trace, JSON.stringify([hash, hash === 'ring' && points, peers]));
  }
  configure();
  network.onChange(configure);

  return (object) =>
    first + (known[object] ||= homeOf(nameBytes(trace.urls, trace.url[object])) + 1) - 1;
}
