// A model beside the replay of its own workload, or of the log that it was fitted to.
import { byPopularity } from '../replay/by-object.js';
import { toShared } from '../support/columns.js';
import { UsageError } from '../support/errors.js';
import { nameAt } from '../support/interner.js';
import { LIMITS } from '../support/limits.js';
import { formatCount } from '../support/text.js';
import type { Trace } from '../trace/trace.js';
import { generateTrace } from '../workload/generate.js';
import { replay } from '../run/replay.js';
import type { CheckPlan, Figure } from './definition.js';

export interface Check {
  /** False for the replay of a fitted log. */
  synthetic: boolean;
  requests: number;
  /** `error` is the model less the replay. */
  figures: (Figure & { error: number })[];
  warnings: string[];
}

export interface CheckOptions {
  signal?: AbortSignal;
  requests?: number;
  seed: number;
  /** The log, how its clients get their caches, and whether its objects keep their sizes. */
  fitted?: { trace: Trace; assign: string; keepsSizes: boolean };
}

const WARMUP = '20%';
const REQUESTS = { least: 200_000, aPlace: 100, most: 5_000_000 };

function synthetic(plan: CheckPlan, { requests, seed, signal }: CheckOptions): Promise<Trace> {
  const { workload, generate, places } = plan;
  const kept = Number(generate.objects) * (workload === 'age' ? generate.caches : 1);
  if (kept > LIMITS.checkedObjects || generate.caches > LIMITS.caches / 2) {
    throw new UsageError(
      `--check cannot generate ${formatCount(Number(generate.objects))} --objects for ` +
        `${formatCount(generate.caches)} clients. Check a smaller case with the same proportions.`,
    );
  }
  const enough = Math.min(REQUESTS.most, Math.max(REQUESTS.least, REQUESTS.aPlace * places));
  return generateTrace(
    workload,
    { ...generate, seed, requests: requests ?? Math.round(enough) },
    { signal },
  );
}

/** Each object's rank, from 0. A synthetic URL ends in it. */
function ranksOf(trace: Trace, isSynthetic: boolean): Int32Array {
  if (isSynthetic) return trace.url.map((url) => Number(/\d+$/.exec(nameAt(trace.urls, url))) - 1);
  const ranks = new Int32Array(trace.counts.objects);
  byPopularity(trace).forEach((object, rank) => (ranks[object] = rank));
  return ranks;
}

export async function checkModel(plan: CheckPlan, options: CheckOptions): Promise<Check> {
  const { fitted, seed, signal } = options;
  const { lengths = [1] } = plan;
  let trace = fitted?.trace ?? (await synthetic(plan, options));
  if (!fitted?.keepsSizes) {
    const sizes = Float64Array.from(
      ranksOf(trace, !fitted),
      (rank) => lengths[rank % lengths.length],
    );
    trace = { ...trace, sizeBytes: toShared(Float64Array, sizes) };
  }
  const { runs, warnings } = await replay(trace, {
    caches: plan.generate.caches,
    assign: fitted?.assign ?? 'round-robin',
    warmup: WARMUP,
    ...{ seed, signal },
    ...plan.replay,
  });
  return {
    synthetic: !fitted,
    requests: trace.counts.requests,
    figures: plan.figures(runs).map((row) => ({ ...row, error: row.model - row.replay })),
    warnings,
  };
}
