// What a report reads from the database, and which experiments it covers.
import type { RunSettings } from '../../run/settings/record.js';
import { type SavedTrace, settingsOfRow, traceOfRow, type TraceRow } from '../../store/rows.js';
import type { StoredFindings } from '../../store/save/advice.js';
import { IN_LIST, select, selectRuns } from '../../store/select.js';
import type { Reader } from '../../store/types.js';
import { groupsOf } from '../../support/collections.js';
import { DataError } from '../../support/errors.js';
import { traceIdentity } from '../../trace/identity.js';
import { weighted, type WeightedRun } from './estimates.js';

export interface StoredTrace extends SavedTrace {
  id: number;
  name: string;
  /** Equal for the same requests, by whatever path they were read. */
  identity: string;
}

export interface StoredExperiment {
  id: number;
  trace: StoredTrace;
  command: string;
  version: string;
  createdAt: string;
  label: string | null;
}

export interface StoredResult extends WeightedRun {
  experiment: StoredExperiment;
}

export interface StoredSearch {
  experiment: StoredExperiment;
  method: string;
  step: number;
  starts: number;
  refresh: string;
  replays: number;
  delays: number[];
  /** One of its cells, for the settings that they share. */
  cell: StoredResult;
}

export interface StoredCurve {
  experiment: StoredExperiment;
  /** Those that a curve has. */
  settings: Partial<RunSettings>;
  points: { sizeBytes: number; hitRatio: number; byteHitRatio: number; exact: number }[];
}

export interface StoredAdvice extends StoredFindings {
  experiment: StoredExperiment;
  /** The first host's lines. */
  config: string;
  /** Those of the ranked set-ups. */
  results: StoredResult[];
}

export interface StoredWarning {
  experimentId: number;
  message: string;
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
  advice: StoredAdvice[];
  warnings: StoredWarning[];
  searches: StoredSearch[];
  curves: StoredCurve[];
  modelChecks: StoredCheck[];
}

/** A sweep is many experiments under one label, and counts as one piece of work. */
export function batchOf({ id, command, label, trace, version }: StoredExperiment): unknown {
  return command === 'sweep' ? [label, trace.id, version] : id;
}

function readExperiments(store: Reader): StoredExperiment[] {
  const traces = new Map(
    select<TraceRow & { id: number; name: string }>(store, 'SELECT * FROM traces').map((row) => {
      const trace = traceOfRow(row);
      return [row.id, { ...trace, id: row.id, name: row.name, identity: traceIdentity(trace) }];
    }),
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
    return stored.filter(({ trace }) => trace.identity === stored[0].trace.identity);
  const wanted = new Set(ids);
  return stored.filter(({ id }) => wanted.has(id));
}

function readModelChecks(store: Reader): StoredCheck[] {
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
export function readRecords(store: Reader, ids?: readonly number[]): Records {
  const stored = readExperiments(store);
  const experiments = choose(stored, ids);
  const modelChecks = ids === undefined ? readModelChecks(store) : [];
  if (experiments.length + modelChecks.length === 0) {
    throw new DataError('There are no results to report. Replay a log first.');
  }
  const covered = JSON.stringify(experiments.map(({ id }) => id));
  const runs = weighted(store, selectRuns(store, `id ${IN_LIST}`, covered));
  const warnings = select<StoredWarning>(
    store,
    `SELECT * FROM warnings WHERE experiment_id ${IN_LIST} ORDER BY experiment_id DESC, rowid`,
    covered,
  );
  const runsOf = new Map(
    groupsOf(runs, (run) => run.experimentId).map((own) => [own[0].experimentId, own]),
  );
  const advice: StoredAdvice[] = [];
  const searches: StoredSearch[] = [];
  const curves: StoredCurve[] = [];
  const results = experiments.flatMap((experiment) => {
    const rows = <T>(sql: string): T[] => select<T>(store, sql, experiment.id);
    const points = rows<StoredCurve['points'][number]>(
      'SELECT * FROM curve WHERE experiment_id = ? ORDER BY size_bytes',
    );
    if (points.length > 0) {
      curves.push({ experiment, settings: settingsOfRow(points[0]), points });
    }
    const own = (runsOf.get(experiment.id) ?? []).map((run) => Object.assign(run, { experiment }));
    const [verdict] = rows<Record<'summary' | 'config' | 'findings', string>>(
      'SELECT * FROM advice_verdicts WHERE experiment_id = ?',
    );
    const ranked = own.filter(({ isSide }) => !isSide);
    if (verdict !== undefined && ranked.length > 0) {
      advice.push({
        ...(JSON.parse(verdict.findings) as StoredFindings),
        summary: verdict.summary.split('\n'),
        config: verdict.config,
        experiment,
        results: ranked,
      });
    }
    const [search] = rows<StoredSearch>('SELECT * FROM searches WHERE experiment_id = ?');
    if (search === undefined) return own;
    const delays = rows<{ delay: number }>(
      'SELECT delay FROM search_rows WHERE experiment_id = ? ORDER BY rowid',
    ).map(({ delay }) => delay);
    searches.push({ ...search, experiment, delays, cell: own[0] });
    return [];
  });
  const others = stored.length - experiments.length;
  return { experiments, others, results, advice, warnings, searches, curves, modelChecks };
}
