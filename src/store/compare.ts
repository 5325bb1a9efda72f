// Stored policies against a baseline. Only runs of one set-up are compared, seed by seed.
import { groupsOf } from '../experiment/settings.js';
import { sum } from '../support/columns.js';
import { DataError, unknownName } from '../support/errors.js';
import { expandList, type ListOption } from '../support/lists.js';
import { estimateMean } from '../support/statistics.js';
import { parseWhole } from '../support/units.js';
import type { Store } from './store.js';

export interface CompareOptions {
  /** A policy as it was written. By default `isolated`, or else each set-up's first. */
  baseline?: string;
  /** Only the runs of these experiments, or with this label. */
  experiment?: ListOption;
  label?: string;
}

export interface Difference {
  policy: string;
  delay: number | null;
  peerDelay: string;
  /** Those that the policy and the baseline both have. */
  seeds: number;
  latency: number;
  baselineLatency: number;
  /** The mean of latency less the baseline's, and its 95% interval if there are several seeds. */
  difference: number;
  low: number | null;
  high: number | null;
  verdict: 'faster' | 'slower' | 'same' | 'within noise';
}

/** Where a policy's mean latency equals the baseline's; null if nowhere, or not known. */
export interface BreakEven {
  policy: string;
  /** From 0 to 1. */
  delay: number | null;
  peerRttMs: number | null;
  /** Below that delay, or at all delays if there is none. Unknown for a policy that reads the delay. */
  atFirst: 'faster' | 'slower' | 'same' | 'unknown';
}

export interface Comparison {
  setup: string;
  /** The trace and the options that the runs share. */
  settings: Settings;
  baseline: string;
  differences: Difference[];
  breakEvens: BreakEven[];
}

const SETTINGS = [
  'trace',
  'caches',
  'size',
  'assign',
  'warmup',
  'evict',
  'storage',
  'max_object_bytes',
  'ttl_ms',
  'changes',
  'charge_detours',
] as const;
export type Settings = Record<(typeof SETTINGS)[number], string | number | null>;

interface Row
  extends
    Settings,
    Record<'latency_base' | 'latency_per_delay' | 'latency_per_ms' | 'delay', number | null> {
  setup: string;
  policy: string;
  peer_delay: string;
  seed: number;
  latency: number;
}

type Pair = [own: Row, baseline: Row];

/** Smaller differences are rounding. */
const TIE = 1e-12;

const mean = (values: readonly number[]): number => sum(values) / values.length;
const signOf = (difference: number): 'faster' | 'slower' | 'same' =>
  difference < -TIE ? 'faster' : difference > TIE ? 'slower' : 'same';

function differenceOf(pairs: readonly Pair[]): Difference {
  const [[{ policy, delay, peer_delay: peerDelay }]] = pairs;
  const differences = pairs.map(([own, baseline]) => own.latency - baseline.latency);
  const difference = mean(differences);
  const { low, high } = pairs.length > 1 ? estimateMean(differences) : { low: null, high: null };
  const noisy = low !== null && high - low > TIE && low <= 0 && high >= 0;
  return {
    policy,
    delay,
    peerDelay,
    seeds: pairs.length,
    latency: mean(pairs.map(([own]) => own.latency)),
    baselineLatency: mean(pairs.map(([, baseline]) => baseline.latency)),
    difference,
    low,
    high,
    verdict: noisy ? 'within noise' : signOf(difference),
  };
}

/** Latency is linear in the delay, so this is exact whichever delays were stored. */
function breakEvenOf(pairs: readonly Pair[]): BreakEven {
  const bySeed = groupsOf(pairs, ([{ seed }]) => seed).map(([pair]) => pair);
  const gap = (key: 'latency_base' | 'latency_per_delay' | 'latency_per_ms'): number =>
    mean(bySeed.map(([own, baseline]) => (own[key] ?? NaN) - (baseline[key] ?? NaN)));
  const base = gap('latency_base');
  const crossing = (slope: number, most: number): number | null =>
    Math.abs(base) > TIE && -base / slope > 0 && -base / slope <= most ? -base / slope : null;
  return {
    policy: pairs[0][0].policy,
    delay: crossing(gap('latency_per_delay'), 1),
    peerRttMs: crossing(gap('latency_per_ms'), Number.MAX_VALUE),
    atFirst: Number.isNaN(base)
      ? 'unknown'
      : signOf(Math.abs(base) > TIE ? base : gap('latency_per_delay')),
  };
}

function compareSetup(rows: readonly Row[], named: string | undefined): Comparison[] {
  const baseline = named ?? (rows.find(({ policy }) => policy === 'isolated') ?? rows[0]).policy;
  const keyOf = ({ seed, peer_delay: peerDelay }: Row): string => `${seed} ${peerDelay}`;
  const bases = new Map(
    rows.filter(({ policy }) => policy === baseline).map((row) => [keyOf(row), row]),
  );
  const pairs = rows.flatMap((row): Pair[] => {
    const base = bases.get(keyOf(row));
    return base === undefined || row === base ? [] : [[row, base]];
  });
  if (pairs.length === 0) return [];
  const differences = groupsOf(pairs, ([row]) => [row.policy, row.peer_delay]).map(differenceOf);
  return [
    {
      setup: rows[0].setup,
      settings: Object.fromEntries(SETTINGS.map((key) => [key, rows[0][key]])) as Settings,
      baseline,
      differences: differences.sort(
        (a, b) =>
          a.peerDelay.localeCompare(b.peerDelay, 'en', { numeric: a.delay === null }) ||
          a.difference - b.difference,
      ),
      breakEvens: groupsOf(pairs, ([row]) => row.policy).map(breakEvenOf),
    },
  ];
}

/** Where a run was stored more than once, the latest counts. */
export function compare(
  store: Store,
  { baseline, experiment, label }: CompareOptions = {},
): Comparison[] {
  const ids =
    experiment === undefined
      ? null
      : expandList('--experiment', experiment).map((id) =>
          parseWhole('--experiment', id, 1, 2 ** 53),
        );
  const { columns, rows: values } = store.query(
    `SELECT max(run_id) AS latest, * FROM results
     WHERE command <> 'table4' AND coalesce(label = ?, ? IS NULL)
       AND (? IS NULL OR experiment_id IN (SELECT value FROM json_each(?)))
     GROUP BY setup, policy, seed, peer_delay ORDER BY latest`,
    ...[label ?? null, label ?? null, ids && JSON.stringify(ids), JSON.stringify(ids)],
  );
  const rows = values.map(
    (row) => Object.fromEntries(columns.map((name, i) => [name, row[i]])) as unknown as Row,
  );
  if (rows.length === 0) throw new DataError('No stored run matches. coopcache runs lists them.');
  const policies = [...new Set(rows.map(({ policy }) => policy))];
  if (baseline !== undefined && !policies.includes(baseline))
    throw unknownName('baseline', baseline, policies);
  const comparisons = groupsOf(rows, ({ setup }) => setup).flatMap((group) =>
    compareSetup(group, baseline),
  );
  if (comparisons.length > 0) return comparisons;
  throw new DataError(
    'No two stored policies share a log, a set-up, a seed and a delay. Replay with several, as in --policy icp,carp.',
  );
}
