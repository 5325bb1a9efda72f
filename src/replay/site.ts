// Builds the caches of one run, and starts its policy on them.
import type { CacheGroup } from '../cache/cache-group.js';
import { evictionRule } from '../cache/eviction/registry.js';
import { createGroup, type StorageSettings } from '../cache/storage.js';
import { Network } from '../policy/network.js';
import type { CacheShape, PolicyResults, Router, Site } from '../policy/policy.js';
import type { Price } from '../policy/price.js';
import type { ParsedPolicy } from '../policy/spec.js';
import { STORAGE_MODELS } from '../proxy/registry.js';
import { Random, STREAMS } from '../support/random.js';
import type { Size } from '../support/units.js';
import { Clock } from '../trace/clock.js';
import type { Trace } from '../trace/trace.js';
import { distancePrice } from './distance.js';
import { withExpiry } from './expiry.js';
import { capacitiesInBytes, type Layout } from './layout.js';

/** How a layout's caches behave. */
export interface Behaviour extends ParsedPolicy, StorageSettings {
  /** By cache. */
  evict: readonly string[];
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
  /** The site's, and then its twins. */
  groups: CacheGroup[];
  shapes: CacheShape[];
  route: Router;
  end: () => PolicyResults & { warnings: string[]; series: SeriesPoint[] };
}

export function startSite(trace: Trace, layout: Layout, behaviour: Behaviour): RunningSite {
  const { policy, parameters, evict, storage, ttlMs, seed, matrix, priceOf } = behaviour;
  const bytesOf = (size: Size): number => capacitiesInBytes(trace, [size])[0];
  const given = evict.map((rule, cache) => ({
    capacityBytes: layout.capacityBytes[cache],
    evict: rule,
    level: 1,
  }));
  const shapes = policy.shape?.(given, parameters, bytesOf) ?? given;
  const capacityBytes = Float64Array.from(shapes, (shape) => shape.capacityBytes);
  const rules = shapes.map((shape) => evictionRule(shape.evict));
  const setup = { ...behaviour, capacityBytes, rules };
  const clock = new Clock(trace);
  const groups: CacheGroup[] = [];
  const addGroup = (): CacheGroup =>
    groups[groups.push(createGroup(STORAGE_MODELS[storage], setup, trace.sizeBytes, clock)) - 1];
  const group = addGroup();
  const warnings: string[] = [];
  const series: SeriesPoint[] = [];
  let report = (): PolicyResults => ({});

  const site: Site = {
    group,
    network: new Network(group, trace, layout.schedule.states, matrix),
    trace,
    clock,
    random: new Random(seed, STREAMS.policy),
    configuredBytes: capacityBytes,
    requestCounts: layout.measuredRequests.map(
      (count, cache) => count + layout.warmupRequests[cache],
    ),
    bytesOf,
    emptyTwin: addGroup,
    priceOf(cache, peer, request) {
      if (priceOf === undefined) throw new Error(`${policy.name} must declare readsDelay.`);
      return (
        distancePrice(layout.distances, layout.distances?.of[request] ?? 0) ?? priceOf(cache, peer)
      );
    },
    plot(name, cache, request, value) {
      const seconds = trace.input.fields.includes('time')
        ? (trace.timeMs[request] - trace.timeMs[0]) / 1000
        : null;
      series.push({ name, cache: cache + 1, request: request + 1, seconds, value });
    },
    warn: (message) => warnings.push(message),
    onEnd: (listener) => (report = listener),
  };
  const own = policy.start(site, parameters);
  const untimed = ttlMs === null ? own : withExpiry(own, site, ttlMs);
  const timed: Router = (cache, object, request) => {
    clock.advanceTo(request);
    return untimed(cache, object, request);
  };
  return {
    site,
    groups,
    shapes,
    route: clock.running ? timed : untimed,
    end: () => ({ ...report(), warnings, series }),
  };
}
