// Builds the caches of one run, and starts its policy on them.
import { admitBy } from '../cache/admission/registry.js';
import type { CacheGroup } from '../cache/cache-group.js';
import { evictionRule } from '../cache/eviction/registry.js';
import type { EvictionRule, RunView } from '../cache/eviction/rule.js';
import { createGroup, type StorageSettings } from '../cache/storage.js';
import { Network } from '../policy/network.js';
import type { CacheShape, PolicyResults, Router, Site } from '../policy/policy.js';
import type { Price } from '../policy/price.js';
import type { ParsedPolicy } from '../policy/spec.js';
import { HttpLayer } from '../proxy/http/layer.js';
import { proxyNamed, type ProxyName, STORAGE_MODELS } from '../proxy/registry.js';
import type { ProxySettings } from '../proxy/settings.js';
import { DEFAULT_MEMORY_BYTES } from '../proxy/squid/store.js';
import { distinct } from '../support/collections.js';
import { Random, STREAMS } from '../support/random.js';
import type { Size } from '../support/units.js';
import { Clock } from '../trace/clock.js';
import type { Trace } from '../trace/trace.js';
import { distancePrice } from './distance.js';
import { withExpiry } from './expiry.js';
import { byHost, hostsOf } from './hosts.js';
import { capacitiesInBytes, type Layout } from './layout.js';

/** How a layout's caches behave. */
export interface Behaviour extends ParsedPolicy, StorageSettings, ProxySettings {
  /** By cache. */
  evict: readonly string[];
  /** An admission rule, as the user wrote it. */
  admit?: string;
  /** It needs a trace with `http`. */
  proxy?: ProxyName;
  /** Each cache's memory beside its disk, in the `squid` storage model. */
  memoryBytes?: number;
  /** Under a proxy it replaces every lifetime. Otherwise a copy of that age is dropped. */
  ttlMs: number | null;
  seed: number;
  /** The delay between each two caches, a row for each requester, where it differs by pair. */
  matrix?: readonly number[];
  /** What a hop costs, where the policy reads that. */
  priceOf?: (cache: number, peer: number) => Price;
}

/** One value of something that a policy changes over time. */
export interface SeriesPoint {
  name: string;
  /** Both count from 1. */
  cache: number;
  request: number;
  /** From the first request, if the log has times. */
  seconds: number | null;
  value: number;
}

export interface RunningSite {
  site: Site;
  http?: HttpLayer;
  /** The site's, with any hidden copies, and then its twins. */
  groups: CacheGroup[];
  shapes: CacheShape[];
  route: Router;
  end: () => PolicyResults & { warnings: string[]; series: SeriesPoint[] };
}

/** Before each request, moves the clock and lets the groups do what falls due. */
function onTheClock(route: Router, clock: Clock, groups: readonly CacheGroup[]): Router {
  if (!clock.running) return route;
  const maintained = groups[0].maintain !== undefined;
  return (cache, object, request) => {
    clock.advanceTo(request);
    if (maintained) for (let i = 0; i < groups.length; i++) groups[i].maintain?.();
    return route(cache, object, request);
  };
}

/** By cache. The caches that have one rule share one order. */
function rulesOf(shapes: readonly CacheShape[], run: RunView): EvictionRule[] {
  const names = distinct(shapes.map(({ evict }) => evict));
  const rules = names
    .map(evictionRule)
    .map((rule): EvictionRule => ({ name: rule.name, create: (group) => rule.create(group, run) }));
  return shapes.map(({ evict }) => rules[names.indexOf(evict)]);
}

export function startSite(trace: Trace, layout: Layout, behaviour: Behaviour): RunningSite {
  const { policy, parameters, evict, storage, proxy, ttlMs, seed, matrix, priceOf } = behaviour;
  if (trace.http && !proxy) throw new Error('A trace that was prepared for a proxy needs one.');
  const bytesOf = (size: Size): number => capacitiesInBytes(trace, [size])[0];
  const given = evict.map((rule, cache): CacheShape => ({
    capacityBytes: layout.capacityBytes[cache],
    evict: rule,
    level: 1,
  }));
  const shapes = policy.shape?.(given, parameters, bytesOf) ?? given;
  const capacityBytes = Float64Array.from(shapes, (shape) => shape.capacityBytes);
  const eachMemory = (behaviour.memoryBytes ?? DEFAULT_MEMORY_BYTES) * trace.input.rules.sample;
  const memoryBytes = Float64Array.from(shapes, ({ merges = 1 }) =>
    Math.round(merges * Math.round(eachMemory)),
  );
  const clock = new Clock(trace);
  let reaches = (cache: number, requester: number, _object: number): boolean =>
    cache === requester || cache >= given.length;
  let [current, isFollowed] = [0, false];
  const run: RunView = {
    trace,
    clock,
    followRequests() {
      isFollowed = true;
      return () => current;
    },
    reaches: (request, cache) => reaches(cache, layout.cacheOf[request], trace.object[request]),
  };
  const rules = rulesOf(shapes, run);
  const setup = { ...behaviour, trace, clock, configuredBytes: capacityBytes, memoryBytes, rules };
  const plain = policy.makesRoom && STORAGE_MODELS[storage].plain;
  const model = plain ?? STORAGE_MODELS[storage];
  const groups: CacheGroup[] = [];
  const addGroup = (): CacheGroup => {
    const added = createGroup(model, setup);
    if (behaviour.admit !== undefined) admitBy(behaviour.admit, added, run);
    groups.push(added);
    return added;
  };
  const group = addGroup();
  const { states } = layout.schedule;
  const http = proxy
    ? new HttpLayer(proxyNamed(proxy).rules(behaviour), { ...setup, group, states })
    : undefined;
  const warnings = plain
    ? [
        `${policy.name} makes room itself, so of the ${storage} store it has only the sizes. Other policies may use memory or exceed their size for a while. Give --storage bytes to compare like with like.`,
      ]
    : [];
  const series: SeriesPoint[] = [];
  let report = (): PolicyResults => ({});

  const site: Site = {
    group: http?.group ?? group,
    network: http?.network ?? new Network(group, trace, states, matrix),
    trace,
    clock,
    random: new Random(seed, STREAMS.policy),
    configuredBytes: capacityBytes,
    requestCounts: layout.measuredRequests.map(
      (count, cache) => count + layout.warmupRequests[cache],
    ),
    bytesOf,
    emptyTwin: addGroup,
    copiesLasting: (ms) => http?.copiesLasting(ms) ?? group.allCopies(),
    priceOf(cache, peer, request) {
      if (priceOf === undefined) throw new Error(`${policy.name} must declare readsDelay.`);
      return (
        distancePrice(layout.distances, layout.distances?.of[request] ?? 0) ?? priceOf(cache, peer)
      );
    },
    declareReach: (declared) => void (reaches = declared),
    plot(name, cache, request, value) {
      const seconds = trace.input.fields.includes('time')
        ? (trace.timeMs[request] - trace.timeMs[0]) / 1000
        : null;
      series.push({ name, cache: cache + 1, request: request + 1, seconds, value });
    },
    warn: (message) => warnings.push(message),
    onEnd: (listener) => (report = listener),
  };
  site.network.hostOf = hostsOf(shapes);
  const own = policy.start(site, parameters);
  const route = http?.around(own) ?? (ttlMs === null ? own : withExpiry(own, site, ttlMs));
  const timed = onTheClock(byHost(route, site.network.hostOf), clock, groups);
  const followed: Router = (cache, object, request) => timed(cache, object, (current = request));
  return {
    site,
    http,
    groups,
    shapes,
    route: isFollowed ? followed : timed,
    end: () => ({ ...report(), warnings, series }),
  };
}
