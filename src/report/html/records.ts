// What a report reads from the database, and which experiments it covers.
import type { FormatOptions } from '../../log/format.js';
import { type Revised, select } from '../../store/select.js';
import type { Store } from '../../store/store.js';
import { groupsOf } from '../../support/collections.js';
import { DataError } from '../../support/errors.js';
import type { TraceRules } from '../../trace/rules.js';
import type { SourceInfo } from '../../trace/trace.js';

export interface StoredTrace {
  id: number;
  /** Equal for the same requests, by whatever path they were read. */
  contents: string;
  name: string;
  files: SourceInfo[];
  rules: Omit<TraceRules, 'peer'> & FormatOptions & { peers: number; maxMalformed?: number };
  lines: number;
  requests: number;
  objects: number;
}

export interface StoredExperiment {
  id: number;
  trace: StoredTrace;
  command: string;
  version: string;
  createdAt: string;
  label: string | null;
}

/** One run at one delay. */
export interface StoredResult extends Revised {
  experiment: StoredExperiment;
  policy: string;
  evict: string;
  storage: string;
  maxObjectBytes: number | null;
  ttlMs: number | null;
  changes: string | null;
  caches: number;
  size: string;
  capacityBytes: number;
  assign: string;
  assignSha256: string | null;
  warmup: string;
  seed: number;
  chargeDetours: number;
  peerDelay: string;
  delay: number | null;
  peerRttMs: number | null;
  hasMatrix: number;
  latency: number;
  ceilingLatency: number;
  detours: number;
  localRequests: number;
  peerRequests: number;
  originRequests: number;
  localBytes: number;
  peerBytes: number;
  originBytes: number;
  interval: string | null;
}

export interface StoredSearch {
  experiment: StoredExperiment;
  method: string;
  step: number;
  starts: number;
  replays: number;
  delays: number[];
  /** One of its cells, for the settings that they share. */
  cell: StoredResult;
}

export interface StoredCurve {
  experiment: StoredExperiment;
  maxObjectBytes: number | null;
  points: { sizeBytes: number; hitRatio: number; byteHitRatio: number; exact: number }[];
}

export interface StoredCheck {
  model: string;
  /** JSON: the model's flags, in camel case. */
  parameters: string;
  quantity: string;
  predicted: number;
  replayed: number;
}

/** Every list has the newest experiment first. */
export interface Records {
  experiments: StoredExperiment[];
  /** How many stored experiments are not among them. */
  others: number;
  /** Without the cells of a Table 4. */
  results: StoredResult[];
  searches: StoredSearch[];
  curves: StoredCurve[];
  modelChecks: StoredCheck[];
}

/** A sweep is many experiments under one label, and counts as one piece of work. */
export function batchOf({ id, command, label, trace, version }: StoredExperiment): unknown {
  return command === 'sweep' ? [label, trace.id, version] : id;
}

function readExperiments(store: Store): StoredExperiment[] {
  type TraceRow = Omit<StoredTrace, 'files' | 'rules'> & { files: string; rules: string };
  const traces = new Map(
    select<TraceRow>(
      store,
      'SELECT *, json_array(sha256, rules, skipped, requests, objects, clients) AS contents FROM traces',
    ).map((row) => [
      row.id,
      {
        ...row,
        files: JSON.parse(row.files) as StoredTrace['files'],
        rules: JSON.parse(row.rules) as StoredTrace['rules'],
      },
    ]),
  );
  return select<StoredExperiment & { traceId: number }>(
    store,
    'SELECT * FROM experiments ORDER BY id DESC',
  ).flatMap((row) => {
    const trace = traces.get(row.traceId);
    return trace === undefined ? [] : [{ ...row, trace }];
  });
}

function choose(stored: StoredExperiment[], ids?: readonly number[]): StoredExperiment[] {
  if (ids === undefined)
    return stored.filter(({ trace }) => trace.contents === stored[0].trace.contents);
  const wanted = new Set(ids);
  return stored.filter(({ id }) => wanted.has(id));
}

function readResults(store: Store, experiment: StoredExperiment): StoredResult[] {
  return select<StoredResult>(
    store,
    `SELECT run_id, setup, policy, policy_name, revision, evict, storage, max_object_bytes, ttl_ms,
       changes, caches, size, capacity_bytes, assign, assign_sha256, warmup, seed, charge_detours,
       peer_delay, delay, peer_rtt_ms, delay_matrix IS NOT NULL AS has_matrix, latency, ceiling_latency,
       local_requests, peer_requests, origin_requests, local_bytes, peer_bytes, origin_bytes, detours, interval
     FROM experiment_runs AS e JOIN run_delays USING (run_id, peer_delay) JOIN runs ON runs.id = run_id
     WHERE e.experiment_id = ? AND latency IS NOT NULL ORDER BY run_id, run_delays.rowid`,
    experiment.id,
  ).map((row) => Object.assign(row, { experiment }));
}

function readModelChecks(store: Store): StoredCheck[] {
  const checks = select<StoredCheck>(
    store,
    `SELECT * FROM model_checks
     WHERE id IN (SELECT max(id) FROM model_checks GROUP BY model, parameters, quantity)
     ORDER BY id DESC`,
  );
  return groupsOf(checks, ({ model, parameters }) => [model, parameters]).flatMap((check) =>
    check.reverse(),
  );
}

/** Without `ids`: the experiments on the newest one's trace, and the models, which have no trace. */
export function readRecords(store: Store, ids?: readonly number[]): Records {
  const stored = readExperiments(store);
  const experiments = choose(stored, ids);
  const modelChecks = ids === undefined ? readModelChecks(store) : [];
  if (experiments.length + modelChecks.length === 0) {
    throw new DataError('There are no results to report. Replay a log first.');
  }
  const searches: StoredSearch[] = [];
  const curves: StoredCurve[] = [];
  const results = experiments.flatMap((experiment) => {
    const rows = <T>(sql: string): T[] => select<T>(store, sql, experiment.id);
    const points = rows<StoredCurve['points'][number] & Pick<StoredCurve, 'maxObjectBytes'>>(
      'SELECT * FROM curve WHERE experiment_id = ? ORDER BY size_bytes',
    );
    if (points.length > 0) {
      curves.push({ experiment, maxObjectBytes: points[0].maxObjectBytes, points });
    }
    const own = readResults(store, experiment);
    const [search] = rows<StoredSearch>('SELECT * FROM searches WHERE experiment_id = ?');
    if (search === undefined) return own;
    const delays = rows<{ delay: number }>(
      'SELECT delay FROM search_rows WHERE experiment_id = ? ORDER BY rowid',
    ).map(({ delay }) => delay);
    searches.push({ ...search, experiment, delays, cell: own[0] });
    return [];
  });
  const others = stored.length - experiments.length;
  return { experiments, others, results, searches, curves, modelChecks };
}
