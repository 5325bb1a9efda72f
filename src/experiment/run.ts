// One run: a policy on a layout, replayed once and measured at every delay.
import { evictionRule } from '../cache/registry.js';
import { parsePolicy } from '../policy/spec.js';
import type { Ceiling } from '../replay/ceiling.js';
import type { Layout } from '../replay/layout.js';
import { runLoop } from '../replay/loop.js';
import { type GroupMetrics, type Metrics, metricsAt } from '../replay/metrics.js';
import type { Trace } from '../trace/trace.js';
import type { Setup } from './scenario.js';

export interface RunTask {
  layout: Layout;
  setup: Setup;
  policy: string;
  evict: string;
  storage: string;
  delays: number[];
  chargeDetours: boolean;
  keepVerdicts?: boolean;
}

export interface CacheResult extends Metrics {
  capacityBytes: number;
  warmupRequests: number;
}

/** A run at one delay. */
export interface RunResult extends Setup, Omit<GroupMetrics, 'caches'> {
  /** As it was given, with its parameters. */
  policy: string;
  delay: number;
  policyName: string;
  /** Every parameter, with defaults filled in. */
  parameters: Record<string, unknown>;
  evict: string;
  storage: string;
  chargeDetours: boolean;
  ceiling: Ceiling;
  caches: CacheResult[];
}

export interface Run {
  /** By delay. */
  results: RunResult[];
  /** Whether each cache ever gave up a copy. */
  filled: boolean[];
  verdicts?: Int32Array;
}

export function runner(trace: Trace): (task: RunTask) => Run {
  return ({ layout, setup, policy, evict, storage, delays, chargeDetours, keepVerdicts }) => {
    const parsed = parsePolicy(policy, setup.cacheCount);
    const replayed = runLoop(trace, layout, parsed, evictionRule(evict), keepVerdicts);
    const results = delays.map((delay): RunResult => {
      const { caches, ...group } = metricsAt(replayed, { delay, chargeDetours });
      return {
        policy,
        delay,
        ...group,
        policyName: parsed.policy.name,
        parameters: parsed.parameters,
        evict,
        storage,
        chargeDetours,
        ...setup,
        ceiling: layout.ceiling,
        caches: caches.map((metrics, cache) => ({
          ...metrics,
          capacityBytes: layout.capacityBytes[cache],
          warmupRequests: layout.warmupRequests[cache],
        })),
      };
    });
    return {
      results,
      filled: replayed.filled,
      verdicts: replayed.verdicts,
    };
  };
}
