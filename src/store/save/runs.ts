// Runs to rows: their settings, their caches, and their figures at each delay.
import { boundColumns } from '../../run/bounds.js';
import { httpColumns } from '../../run/http-columns.js';
import { parametersJson, runFingerprint, setupIdentity } from '../../run/identity.js';
import { revisionColumns } from '../../run/plugins/own-code.js';
import { everyCache, type RunResult } from '../../run/result.js';
import { estimateColumns } from '../../run/sampling.js';
import { columnsOf } from '../../run/settings/record.js';
import type { Metrics } from '../../replay/metrics.js';
import { sum } from '../../support/collections.js';
import { suffixed } from '../../support/text.js';
import type { Trace } from '../../trace/trace.js';
import type { ColumnValues, Insert } from './insert.js';

function countColumns(metrics: Metrics): ColumnValues {
  return {
    ...suffixed(metrics.requests, 'requests'),
    ...suffixed(metrics.bytes, 'bytes'),
    ...suffixed(metrics.originTimeMs, 'origin_ms'),
    detours: metrics.detours,
    evictions: metrics.evictions,
    stored_bytes: metrics.storedBytes,
    duplicate_share: metrics.duplicateShare,
    ...suffixed(metrics.messages, 'messages'),
    ...suffixed(metrics.messageBytes, 'bytes'),
    false_hits: metrics.falseHits,
    false_misses: metrics.falseMisses,
    load_requests: metrics.load.requests,
    load_queries: metrics.load.queries,
    load_bytes: metrics.load.bytes,
    ...httpColumns(metrics),
  };
}

function timeColumns({ latency, responseMs: { mean, p50, p95, p99 } }: Metrics): ColumnValues {
  return { latency, mean_ms: mean, p50_ms: p50, p95_ms: p95, p99_ms: p99 };
}

function settingColumns(run: RunResult): ColumnValues {
  return {
    ...columnsOf(run),
    assign_sha256: run.assignSha256 ?? null,
    policy_name: run.policyName,
    parameters: parametersJson(run),
    ...revisionColumns(run),
    delay_matrix: run.delayMatrix ? JSON.stringify(run.delayMatrix) : null,
    capacity_bytes: sum(everyCache(run).map(({ capacityBytes }) => capacityBytes)),
  };
}

function saveRun(insert: Insert, trace: Trace, experimentId: number, run: RunResult): number {
  const runId = insert('runs', {
    experiment_id: experimentId,
    ...settingColumns(run),
    setup: setupIdentity(trace, run),
    fingerprint: runFingerprint(trace, run, run.delayMatrix),
    latency_base: run.line?.base ?? null,
    latency_per_delay: run.line?.perDelay ?? null,
    latency_per_ms: run.line?.perMs ?? null,
    ceiling_latency: run.ceiling.latency,
    ceiling_hit_ratio: run.ceiling.hitRatio,
    ceiling_byte_hit_ratio: run.ceiling.byteHitRatio,
    ...boundColumns(run),
    ...countColumns(run),
  });
  everyCache(run).forEach((cache, i) => {
    insert('run_caches', {
      run_id: runId,
      cache: i + 1,
      level: cache.level,
      evict: cache.evict,
      capacity_bytes: cache.capacityBytes,
      warmup_requests: cache.warmupRequests,
      ...countColumns(cache),
    });
  });
  [run, ...everyCache(run)].forEach(({ details = {} }, cache) => {
    for (const [name, value] of Object.entries(details)) {
      insert('run_details', { run_id: runId, cache: cache || null, name, value });
    }
  });
  for (const { rank, sizeBytes, requests } of run.objects ?? []) {
    insert('run_objects', {
      run_id: runId,
      rank,
      size_bytes: sizeBytes,
      ...suffixed(requests, 'requests'),
    });
  }
  for (const point of run.series ?? []) insert('run_series', { run_id: runId, ...point });
  for (const { hitBytes, ...level } of run.levels ?? []) {
    insert('run_levels', { run_id: runId, ...level, hit_bytes: hitBytes });
  }
  for (const { seconds, requests, bytes } of run.timeline ?? []) {
    insert('run_intervals', {
      run_id: runId,
      seconds,
      ...suffixed(requests, 'requests'),
      ...suffixed(bytes, 'bytes'),
    });
  }
  return runId;
}

/** Returns the id of the run that each result belongs to. */
export function saveRuns(
  insert: Insert,
  trace: Trace,
  experimentId: number,
  results: readonly RunResult[],
): number[] {
  const ids = new Map<string, { id: number; delays: Set<string> }>();
  return results.map((result) => {
    const { delay, peerDelay, peerRttMs } = result;
    const key = JSON.stringify([settingColumns(result), result.line === null && peerDelay]);
    let run = ids.get(key);
    if (run === undefined || run.delays.has(peerDelay)) {
      ids.set(key, (run = { id: saveRun(insert, trace, experimentId, result), delays: new Set() }));
    }
    run.delays.add(peerDelay);
    const row = { run_id: run.id, peer_delay: peerDelay };
    insert('run_delays', { ...row, delay, peer_rtt_ms: peerRttMs, ...timeColumns(result) });
    if (result.sampling) {
      insert('run_estimates', {
        ...row,
        ...estimateColumns(result),
        whole: JSON.stringify(result.sampling.whole),
      });
    }
    everyCache(result).forEach((cache, i) => {
      insert('run_cache_delays', {
        ...row,
        cache: i + 1,
        ...timeColumns(cache),
        latency_alone: cache.latencyAlone,
      });
    });
    return run.id;
  });
}
