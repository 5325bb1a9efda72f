// Results to rows. No URL and no client address is among them.
import { createHash } from 'node:crypto';
import { basename } from 'node:path';
import type { Database } from 'better-sqlite3';
import type { CurveResult } from '../experiment/curve.js';
import { runFingerprint, setupFingerprint, table4Fingerprint } from '../experiment/fingerprint.js';
import type { ReplayResult } from '../experiment/replay.js';
import type { CacheResult, RunResult } from '../experiment/run.js';
import type { StepOptions } from '../experiment/sweep-store.js';
import { CELLS, type Table4Result, twoExitSpec } from '../experiment/table4.js';
import type { Metrics } from '../replay/metrics.js';
import { sum } from '../support/columns.js';
import { someOf } from '../support/text.js';
import { VERSION } from '../support/version.js';
import type { Trace } from '../trace/trace.js';
import { discardCheckpoint } from './checkpoints.js';
import { isStored } from './query.js';

export type Experiment = ReplayResult | Table4Result | CurveResult;

export interface SaveOptions {
  /** By default `replay`, `table4` or `curve`, by the result. */
  command?: string;
  /** The user's own name for the experiment. */
  label?: string;
}

type Row = Record<string, string | number | null>;

/** Table and column names come from this file alone; every value is bound. */
function inserter(db: Database): (table: string, row: Row) => number {
  const statements = new Map<string, ReturnType<Database['prepare']>>();
  return (table, row) => {
    const columns = Object.keys(row);
    const statement =
      statements.get(table) ??
      db.prepare(
        `INSERT INTO ${table} (${columns.join()}) VALUES (${columns.map((c) => `@${c}`).join()})`,
      );
    statements.set(table, statement);
    return Number(statement.run(row).lastInsertRowid);
  };
}

type Insert = ReturnType<typeof inserter>;

/** One file's hash is the trace's, so that `sha256sum` finds the log again. */
function inputHash({ input }: Trace): string {
  const hashes = input.files.map(({ sha256 }) => sha256);
  return hashes.length === 1
    ? hashes[0]
    : createHash('sha256').update(hashes.join('')).digest('hex');
}

function saveTrace(db: Database, insert: Insert, trace: Trace): number {
  const { files, rules, formatOptions } = trace.input;
  const { skipped, ...counts } = trace.counts;
  const row = {
    sha256: inputHash(trace),
    name: someOf(
      files.map(({ path }) => basename(path)),
      3,
    ),
    files: JSON.stringify(files),
    // Peers are client addresses. Each file's `peerLines` says where to read them in the log.
    rules: JSON.stringify({
      ...rules,
      peer: undefined,
      peers: rules.peer.length,
      ...formatOptions,
    }),
    ...counts,
    skipped: JSON.stringify(skipped),
  };
  const known = db
    .prepare<Row, number>(
      `SELECT id FROM traces WHERE (sha256, files, rules, skipped, requests, objects) =
         (@sha256, @files, @rules, @skipped, @requests, @objects)`,
    )
    .pluck()
    .get(row);
  return known ?? insert('traces', row);
}

function suffixed(amounts: Row, suffix: string): Row {
  return Object.fromEntries(Object.entries(amounts).map(([key, n]) => [`${key}_${suffix}`, n]));
}

function countColumns(metrics: Metrics): Row {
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
  };
}

const everyCache = (run: RunResult): CacheResult[] => [...run.caches, ...(run.parents ?? [])];

function timeColumns({ latency, responseMs: { mean, p50, p95, p99 } }: Metrics): Row {
  return { latency, mean_ms: mean, p50_ms: p50, p95_ms: p95, p99_ms: p99 };
}

function settingColumns(run: RunResult): Row {
  return {
    policy: run.policy,
    policy_name: run.policyName,
    parameters: JSON.stringify(run.parameters),
    evict: run.evict,
    storage: run.storage,
    max_object_bytes: run.maxObjectBytes,
    ttl_ms: run.ttlMs,
    changes: run.changes,
    interval: run.interval,
    delay_matrix: run.delayMatrix ? JSON.stringify(run.delayMatrix) : null,
    caches: run.cacheCount,
    size: run.size,
    capacity_bytes: sum(everyCache(run).map(({ capacityBytes }) => capacityBytes)),
    assign: run.assign,
    assign_sha256: run.assignSha256 ?? null,
    warmup: run.warmup,
    seed: run.seed,
    charge_detours: Number(run.chargeDetours),
  };
}

function saveRun(insert: Insert, trace: Trace, experimentId: number, run: RunResult): number {
  const runId = insert('runs', {
    experiment_id: experimentId,
    ...settingColumns(run),
    setup: setupFingerprint(trace, run),
    fingerprint: runFingerprint(trace, run, run.delayMatrix),
    latency_base: run.line?.base ?? null,
    latency_per_delay: run.line?.perDelay ?? null,
    latency_per_ms: run.line?.perMs ?? null,
    ceiling_latency: run.ceiling.latency,
    ceiling_hit_ratio: run.ceiling.hitRatio,
    ceiling_byte_hit_ratio: run.ceiling.byteHitRatio,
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
function saveRuns(
  insert: Insert,
  trace: Trace,
  experimentId: number,
  results: readonly RunResult[],
): number[] {
  const ids = new Map<string, { id: number; delays: Set<string> }>();
  return results.map((result) => {
    const { delay, peerDelay, peerRttMs } = result;
    const key = JSON.stringify([settingColumns(result), result.ownReplay && peerDelay]);
    let run = ids.get(key);
    // Two ways to write the same options, such as --caches 2,2.0, make two runs.
    if (run === undefined || run.delays.has(peerDelay)) {
      ids.set(key, (run = { id: saveRun(insert, trace, experimentId, result), delays: new Set() }));
    }
    run.delays.add(peerDelay);
    const row = { run_id: run.id, peer_delay: peerDelay };
    insert('run_delays', { ...row, delay, peer_rtt_ms: peerRttMs, ...timeColumns(result) });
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

function saveSearch(
  insert: Insert,
  experimentId: number,
  table: Table4Result,
  runIds: number[],
): void {
  const experiment = { experiment_id: experimentId };
  insert('searches', {
    ...experiment,
    ...table.search,
    strategic_substitutes: table.strategicSubstitutes,
  });
  for (const { dup, duplication, originShare, peerShare } of table.visited.vectors) {
    insert('search_points', {
      ...experiment,
      dup: dup.join('/'),
      duplication,
      origin_share: originShare,
      peer_share: peerShare,
    });
  }
  for (const row of table.rows) {
    const { delay } = row;
    insert('search_rows', {
      ...experiment,
      delay,
      regret: row.equilibrium.regret,
      equilibria: JSON.stringify(row.equilibria),
      cycles: row.cycles,
      price_of_anarchy: row.priceOfAnarchy,
      strategic_substitutes: row.strategicSubstitutes,
    });
    for (const cell of CELLS) {
      const run = table.runs.findIndex(({ policy }) => policy === twoExitSpec(row[cell].dup));
      insert('search_cells', { ...experiment, delay, cell, run_id: runIds[run] });
    }
  }
  for (const response of table.visited.responses)
    insert('search_responses', { ...experiment, ...response });
}

function saveCurve(insert: Insert, experimentId: number, curve: CurveResult): void {
  for (const { sizeBytes, hitRatio, byteHitRatio } of curve.points) {
    insert('curve_points', {
      experiment_id: experimentId,
      size_bytes: sizeBytes,
      hit_ratio: hitRatio,
      byte_hit_ratio: byteHitRatio,
      exact: Number(sizeBytes >= curve.exactFromBytes),
      max_object_bytes: curve.maxObjectBytes,
    });
  }
}

function fingerprintOf(trace: Trace, { setup, search, rows }: Table4Result): string {
  return table4Fingerprint(
    trace,
    setup,
    search,
    rows.map(({ delay }) => delay),
  );
}

/** Writes an experiment whole or not at all, and returns its id. */
export function saveExperiment(
  db: Database,
  trace: Trace,
  result: Experiment,
  { command, label }: SaveOptions,
): number {
  const insert = inserter(db);
  const fingerprint = 'rows' in result ? fingerprintOf(trace, result) : null;
  const save = db.transaction(() => {
    const experimentId = insert('experiments', {
      trace_id: saveTrace(db, insert, trace),
      command: command ?? ('points' in result ? 'curve' : 'rows' in result ? 'table4' : 'replay'),
      label: label ?? null,
      fingerprint,
      version: VERSION,
      created_at: new Date().toISOString(),
    });
    if ('points' in result) saveCurve(insert, experimentId, result);
    const runIds = saveRuns(insert, trace, experimentId, 'runs' in result ? result.runs : []);
    if ('rows' in result) saveSearch(insert, experimentId, result, runIds);
    if (fingerprint !== null) discardCheckpoint(db, fingerprint);
    return experimentId;
  });
  return save.immediate();
}

function addRuns(
  db: Database,
  trace: Trace,
  results: RunResult[],
  { step, label }: StepOptions,
): void {
  const runs = results.filter(
    (run) => !isStored(db, runFingerprint(trace, run, run.delayMatrix), run.peerDelay),
  );
  if (runs.length === 0) return;
  const insert = inserter(db);
  const row = { trace_id: saveTrace(db, insert, trace), fingerprint: step, version: VERSION };
  const begun = db
    .prepare<Row, number>(
      `SELECT id FROM experiments
       WHERE (fingerprint, trace_id, version) = (@fingerprint, @trace_id, @version)`,
    )
    .pluck()
    .get(row);
  const experiment = { ...row, command: 'sweep', label, created_at: new Date().toISOString() };
  saveRuns(insert, trace, begun ?? insert('experiments', experiment), runs);
}

/** Looks under the write lock, so that two sweeps at once store nothing twice. */
export function saveMissing(
  db: Database,
  trace: Trace,
  result: ReplayResult | Table4Result,
  options: StepOptions,
): void {
  db.transaction(() => {
    if (!('rows' in result)) return addRuns(db, trace, result.runs, options);
    const fingerprint = fingerprintOf(trace, result);
    if (isStored(db, fingerprint)) discardCheckpoint(db, fingerprint);
    else saveExperiment(db, trace, result, { label: options.label });
  }).immediate();
}
