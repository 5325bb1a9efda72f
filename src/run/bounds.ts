// Each run's offline bound. Runs on one layout that have the same storage share one.
import { blocking } from '../parallel/blocking.js';
import { STORAGE_MODELS } from '../proxy/registry.js';
import { type Bound, bound } from '../replay/bound.js';
import type { Layout } from '../replay/layout.js';
import { totalOf } from '../replay/metrics.js';
import { sum } from '../support/collections.js';
import { TIE } from '../support/statistics.js';
import type { Trace } from '../trace/trace.js';
import { everyCache, type RunResult } from './result.js';
import type { Run } from './run.js';

const known = new WeakMap<Layout, Map<string, Promise<Bound>>>();

/** Parents and browsers count, and so does the memory beside each of Squid's disks. */
function storageBytes(trace: Trace, run: RunResult): number {
  const memoryBytes = run.storage === 'squid' ? (run.memoryBytes ?? 0) : 0;
  const eachMemory = Math.round(memoryBytes * trace.input.rules.sample);
  return sum(everyCache(run).map(({ capacityBytes }) => capacityBytes + eachMemory));
}

/** How far a run falls short of its bound. Each figure is 0 at the bound, and grows away from it. */
export function distanceFromBound({ requests, bytes, latency }: RunResult, best: Bound): Bound {
  return {
    hitRatio: best.hitRatio - (requests.local + requests.peer) / totalOf(requests),
    byteHitRatio: best.byteHitRatio - (bytes.local + bytes.peer) / (totalOf(bytes) || 1),
    latency: latency - best.latency,
  };
}

/** A run's bound by its names in CSV and in the database. */
export function boundColumns({ bound: best }: RunResult): Record<string, number | null> {
  return {
    bound_latency: best?.latency ?? null,
    bound_hit_ratio: best?.hitRatio ?? null,
    bound_byte_hit_ratio: best?.byteHitRatio ?? null,
  };
}

export async function addBound(
  trace: Trace,
  layout: Layout,
  { results, warnings }: Run,
  signal?: AbortSignal,
): Promise<void> {
  const [first] = results;
  const bytes = storageBytes(trace, first);
  const bounds = known.get(layout) ?? new Map<string, Promise<Bound>>();
  const key = `${first.storage} ${bytes}`;
  const pending =
    bounds.get(key) ??
    blocking(trace.counts.requests, signal, () =>
      bound(trace, layout, bytes, STORAGE_MODELS[first.storage]),
    );
  known.set(layout, bounds.set(key, pending));
  const best = await pending;
  for (const result of results) result.bound = { ...best };
  if (
    results.some((each) => Math.min(...Object.values({ ...distanceFromBound(each, best) })) < -TIE)
  ) {
    warnings.push(
      `${first.policy} beats the bound, which holds only for policies that store an object when it is requested and not ahead of that.`,
    );
  }
}
