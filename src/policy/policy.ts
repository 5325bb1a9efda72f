import type { CacheGroup } from '../cache/cache-group.js';
import type { StorageName } from '../cache/storage.js';
import type { Random } from '../support/random.js';
import type { Size } from '../support/units.js';
import type { Clock } from '../trace/clock.js';
import type { Trace } from '../trace/trace.js';
import type { Network } from './network.js';
import type { Price } from './price.js';

/** Serves the trace's `request`-th request, decides on copies, and returns a verdict. */
export type Router = (cache: number, object: number, request: number) => number;

/** A policy's own figures, by name. A name that ends in `Bytes` is shown as a size. */
export type Details = Record<string, number>;

/** What a policy adds to a run's results. */
export interface PolicyResults {
  details?: Details;
  cacheDetails?: Details[];
  /** @internal By cache, where the group's own account of its contents would be wrong. */
  holdings?: {
    storedBytes: Float64Array;
    duplicateBytes: Float64Array;
    addedCapacityBytes?: Float64Array;
  };
}

/** What a policy works with in one run. */
export interface Site {
  group: CacheGroup;
  network: Network;
  trace: Trace;
  clock: Clock;
  random: Random;
  /** @internal The sizes that the user gave, of which a storage model may leave less for objects. */
  configuredBytes: Float64Array;
  /** @internal How many requests each cache's clients make. */
  requestCounts: readonly number[];
  bytesOf: (size: Size) => number;
  /** @internal More caches like the group's, to try another scheme on. They fail with it, and never expire. */
  emptyTwin: () => CacheGroup;
  /** @internal The copies that a cache would promise to its peers for some time to come. */
  copiesLasting: (ms: number) => Iterable<number>;
  /** What a hop costs at a request. A policy that asks must declare `readsDelay`. */
  priceOf: (cache: number, peer: number, request: number) => Price;
  /**
   * Says whose requests for an object a cache is sent, which `belady` looks ahead to. Without this,
   * a cache is sent its own clients' requests, and one that `shape` added is sent everyone's.
   */
  declareReach: (reaches: (cache: number, requester: number, object: number) => boolean) => void;
  /** Keeps a value over time, for plots. */
  plot: (name: string, cache: number, request: number, value: number) => void;
  warn: (message: string) => void;
  onEnd: (report: () => PolicyResults) => void;
}

export interface Parameter<T> {
  help: string;
  /** The values, as `--help` shows them. A flag has none. */
  syntax?: string;
  /**
   * The default of a parameter that was added after its policy's release. `parameters` leaves this
   * value out, for the policy too, so that runs stored before then still pair with new ones.
   * @internal
   */
  unrecorded?: T;
  /** `text` is missing where the user left the parameter out; `name` is for messages. */
  parse(text: string | undefined, caches: number, name: string): T;
}

/** The other options of a run, some of which a policy may be unable to work with. */
export interface Conditions {
  /** By cache. */
  evict: readonly string[];
  storage: StorageName;
  /** The program whose HTTP rules the caches follow, if any. */
  proxy?: string;
  ttl: boolean;
  delayMatrix: boolean;
  /** Whether some cache's delay changes over time. */
  distances: boolean;
  /** Whether caches fail, leave or join. */
  changes: boolean;
  /** The admission rule, if any. */
  admit?: string;
  /** Whether the run is to be held against the offline bound. */
  bound?: boolean;
}

export interface CacheShape {
  capacityBytes: number;
  evict: string;
  /** Clients use level 1. */
  level: number;
  /** @internal How many of the given caches it stands for, and so has the memory of. The default is 1. */
  merges?: number;
  /** @internal For a further cache: the given cache on whose host it runs, if it has none of its own. */
  host?: number;
}

/** @internal Each cache stands alone, unless one of these is given. */
export interface Routing {
  /** The first cache serves every request as its own. */
  pooled?: true;
  /** A miss asks every other cache. */
  siblings?: { refresh: 'all' | 'server' | 'none'; proxyOnly: boolean };
}

export interface Policy<P = Record<string, unknown>> {
  name: string;
  help: string;
  parameters: { [K in keyof P]: Parameter<P[K]> };
  /** Why it cannot run, as the rest of a sentence that starts with its name. */
  refuses?(conditions: Conditions, parameters: P): string | undefined;
  /** The caches to build, if not those that were given. Any that it adds come last. */
  shape?(given: CacheShape[], parameters: P, bytesOf: (size: Size) => number): CacheShape[];
  /** @internal The cost of a request's first hop, its second and so on, where that is not the delay. */
  hopPrices?(parameters: P): readonly Price[] | null;
  /** Its caches never help each other, so each costs just what it would alone. */
  standsAlone?: true;
  /**
   * How a miss reaches other caches, which matters only under a proxy: siblings that are asked
   * `by-query` first, or `parents` that fetch for it. Otherwise it asks a sibling for the object outright.
   */
  asks?: 'by-query' | 'parents';
  /** @internal Whether a query counts as a use of each copy that it finds. */
  queryIsUse?(parameters: P): boolean;
  /** @internal If it is one of the few that a quick loop can stand in for. */
  routing?(parameters: P): Routing;
  /** @internal It adds and evicts copies by its own rules, and never calls `store`. */
  makesRoom?: true;
  /** Whether its choices depend on the delay, so that each delay needs a replay. */
  readsDelay?(parameters: P): boolean;
  start(site: Site, parameters: P): Router;
}

/** Infers the parameters' types from their declarations. */
export function definePolicy<P extends Record<string, unknown>>(policy: Policy<P>): Policy<P> {
  return policy;
}
