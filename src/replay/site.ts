// Builds the caches of one run, and starts its policy on them.
import { evictionRule } from '../cache/registry.js';
import { createGroup, type StorageName } from '../cache/storage.js';
import { Network } from '../policy/network.js';
import type { CacheShape, Router, Site } from '../policy/policy.js';
import type { ParsedPolicy } from '../policy/spec.js';
import { Random, STREAMS } from '../support/random.js';
import { Clock } from '../trace/clock.js';
import type { Trace } from '../trace/trace.js';
import { withExpiry } from './expiry.js';
import { capacitiesInBytes, type Layout } from './layout.js';

/** How a layout's caches behave. */
export interface Rules extends ParsedPolicy {
  /** By cache. */
  evict: readonly string[];
  storage: StorageName;
  maxObjectBytes: number | null;
  ttlMs: number | null;
  seed: number;
  /** The delay between each two caches, a row for each requester, where it differs by pair. */
  distances?: readonly number[];
}

export interface Started {
  site: Site;
  shapes: CacheShape[];
  route: Router;
  warnings: string[];
}

export function startSite(trace: Trace, layout: Layout, rules: Rules): Started {
  const { policy, parameters, evict, ttlMs, seed } = rules;
  const given = evict.map((rule, cache) => ({
    capacityBytes: layout.capacityBytes[cache],
    evict: rule,
    level: 1,
  }));
  const shapes =
    policy.shape?.(given, parameters, (size) => capacitiesInBytes(trace, [size])[0]) ?? given;
  const capacityBytes = Float64Array.from(shapes, (shape) => shape.capacityBytes);
  const clock = new Clock(trace);
  const group = createGroup(
    { ...rules, capacityBytes, rules: shapes.map((shape) => evictionRule(shape.evict)) },
    trace.sizeBytes,
    clock,
  );
  const warnings: string[] = [];
  const site: Site = {
    group,
    network: new Network(group, trace, layout.schedule.states, rules.distances),
    trace,
    clock,
    random: new Random(seed, STREAMS.policy),
    configuredBytes: capacityBytes,
    requestCounts: layout.measuredRequests.map(
      (count, cache) => count + layout.warmupRequests[cache],
    ),
    warn: (message) => warnings.push(message),
  };
  const own = policy.start(site, parameters);
  const untimed = ttlMs === null ? own : withExpiry(own, site, ttlMs);
  const timed: Router = (cache, object, request) => {
    clock.advanceTo(request);
    return untimed(cache, object, request);
  };
  return { site, shapes, route: clock.running ? timed : untimed, warnings };
}
