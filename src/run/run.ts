// One run: a policy on a layout, replayed once and measured at every delay.
import type { Price } from '../policy/price.js';
import { policyNamed } from '../policy/registry.js';
import { parsePolicy } from '../policy/spec.js';
import { objectResults } from '../replay/by-object.js';
import { distancePrice } from '../replay/distance.js';
import type { Layout } from '../replay/layout.js';
import { type ReplayedCache, runLoop } from '../replay/loop.js';
import { countsOf, levelsOf } from '../replay/metrics.js';
import { latencyOf, type Pricing, responseOf } from '../replay/response.js';
import { Estimates } from '../replay/sampling/estimates.js';
import { sum } from '../support/collections.js';
import { DataError, UsageError } from '../support/errors.js';
import { perCache } from '../support/lists.js';
import { hasOriginTimes, type Trace } from '../trace/trace.js';
import { delayFields, type PeerDelay, priceUnder } from './delays.js';
import { NO_TREATMENT } from './mistreatment.js';
import type { CacheResult, LatencyLine, RunResult } from './result.js';
import { sampler } from './sampling.js';
import type { Setup, Variant } from './settings/record.js';
import { checkReplaySize } from './size.js';

/** One pass over the trace: a variant, parsed for its number of caches, and the delays that it serves. */
export interface Replay {
  variant: Variant;
  policyName: string;
  parameters: Record<string, unknown>;
  /** By cache. */
  evict: string[];
  /** A matrix comes alone, as does any delay for a policy that reads it. */
  delays: PeerDelay[];
}

export function replayOf(variant: Variant, caches: number, delays: PeerDelay[]): Replay {
  const { policy, parameters } = parsePolicy(variant.policy, caches);
  const evict = perCache('--evict', variant.evict.split('/'), caches);
  return { variant, policyName: policy.name, parameters, evict, delays };
}

export interface RunTask extends Replay {
  layout: Layout;
  setup: Setup;
  chargeDetours: boolean;
  keepVerdicts?: boolean;
}

export interface Run {
  /** By delay. */
  results: RunResult[];
  /** Whether each cache ever gave up a copy. */
  filled: boolean[];
  warnings: string[];
  verdicts?: Int32Array;
}

export function runner(trace: Trace): (task: RunTask) => Run {
  return (task) => {
    const { layout, setup, variant, parameters, evict, delays, chargeDetours, keepVerdicts } = task;
    const { cacheCount, seed } = setup;
    const policy = policyNamed(task.policyName);
    const hopPrices = policy.hopPrices?.(parameters);
    if (
      (delays[0].option === '--peer-rtt' || hopPrices?.some(({ ms }) => ms > 0)) &&
      !hasOriginTimes(trace)
    ) {
      throw new DataError(
        "A delay in milliseconds needs the origin's times, and the log has none. " +
          'Model them with --origin-time 80ms+2MB/s, or give the delay as a share.',
      );
    }
    // A queue's worker may have a smaller heap than the process that planned the run.
    checkReplaySize([{ caches: cacheCount, replays: 1, results: delays.length }]);
    const matrix = delays[0].isMatrix ? delays[0].values : undefined;
    const readsDelay = policy.readsDelay?.(parameters) ?? false;
    const priceOf = readsDelay ? priceUnder.bind(null, delays[0]) : undefined;
    const rules = { ...variant, policy, parameters, evict, seed, matrix, priceOf };
    const { caches, timeline, verdicts, warnings, details, series } = runLoop(
      trace,
      layout,
      rules,
      keepVerdicts || variant.byObject !== undefined || layout.strata !== undefined,
    );
    const objects =
      verdicts && variant.byObject && objectResults(trace, layout, verdicts, variant.byObject);

    if (sum(caches.map(({ capacityBytes }) => capacityBytes)) >= 2 ** 63) {
      throw new UsageError('--size: all the caches together can have at most 8,191 PB.');
    }
    const classes = caches.flatMap((cache) => cache.classes);
    const groupCounts = countsOf(caches);
    const cacheCounts = caches.map((cache) => countsOf([cache]));
    const pricingOf = (usual: (cache: number, partner: number) => Price): Pricing => ({
      chargeDetours,
      priceOf: ({ cache, partner }, hop) =>
        hopPrices?.[hop] ?? distancePrice(layout.distances, partner) ?? usual(cache, partner),
    });
    const lineBy = (latencyUnder: (pricing: Pricing) => number): LatencyLine | null => {
      if (readsDelay || matrix !== undefined) return null;
      const at = (share: number, ms: number): number =>
        latencyUnder(pricingOf(() => ({ share, ms })));
      const base = at(0, 0);
      return {
        base,
        perDelay: at(1, 0) - base,
        perMs: hasOriginTimes(trace) ? at(0, 1) - base : null,
      };
    };
    const line = lineBy((pricing) => latencyOf(classes, pricing));
    const estimates =
      layout.strata && verdicts && new Estimates(trace, layout.strata, layout, verdicts, caches);
    const samplingAt =
      estimates &&
      sampler(
        estimates,
        lineBy((pricing) => estimates.latencyValue(pricing)),
      );
    // No literal below opens with a spread. V8 would give each such object a hidden class of its
    // own, which more than doubles the memory of a result.
    const { policy: spec, ...behaviour } = variant;
    const results = delays.map((delay): RunResult => {
      const pricing = pricingOf(priceUnder.bind(null, delay));
      const describe = (cache: ReplayedCache, i: number): CacheResult => {
        const { latency, responseMs } = responseOf(cache.classes, pricing);
        return {
          latency,
          responseMs,
          ...cacheCounts[i],
          capacityBytes: cache.capacityBytes,
          evict: cache.evict,
          level: cache.level,
          warmupRequests: layout.warmupRequests[i] ?? 0,
          ...NO_TREATMENT,
          ...(cache.details && { details: cache.details }),
        };
      };
      const all = caches.map(describe);
      const { latency, responseMs } = responseOf(classes, pricing);
      return {
        policy: spec,
        ...behaviour,
        ...delayFields(delay),
        // A layout always measures some request.
        latency: latency ?? NaN,
        responseMs,
        ...groupCounts,
        policyName: policy.name,
        parameters,
        chargeDetours,
        ...setup,
        sizeBytes: [...layout.capacityBytes],
        ceiling: layout.ceiling,
        caches: all.slice(0, cacheCount),
        ...(all.length > cacheCount && {
          parents: all.slice(cacheCount),
          levels: levelsOf(caches),
        }),
        ...(timeline && { timeline }),
        ...(objects && { objects }),
        line,
        ...(samplingAt && { sampling: samplingAt(pricing) }),
        ...(details && { details }),
        ...(series.length > 0 && { series }),
      };
    });
    return {
      results,
      filled: caches.map(({ filled }) => filled),
      warnings,
      verdicts: keepVerdicts ? verdicts : undefined,
    };
  };
}
