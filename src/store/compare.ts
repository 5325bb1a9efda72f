// Stored policies against a baseline. Only runs of one set-up are compared, seed by seed.
import { distinct, groupsOf, meanOf } from '../support/collections.js';
import { DataError, unknownName } from '../support/errors.js';
import type { ListOption } from '../support/lists.js';
import { marginOf, TIE } from '../support/statistics.js';
import { experimentIds, IN_LIST, ofLatestRevisions, type Revised, select } from './select.js';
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
  /** The mean of latency less the baseline's, and its 95% interval if it varies with the seed. */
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
  settings: StoredSetup;
  baseline: string;
  differences: Difference[];
  breakEvens: BreakEven[];
  /** The policies that share no seed and delay with the baseline. */
  unpaired: string[];
  /** A user's policies that were not replayed again after their latest edit. */
  outdated: string[];
}

export interface StoredSetup {
  trace: string;
  caches: number;
  size: string;
  assign: string;
  warmup: string;
  evict: string;
  storage: string;
  maxObjectBytes: number | null;
  ttlMs: number | null;
  changes: string | null;
  chargeDetours: boolean;
}

type LineKey = 'latencyBase' | 'latencyPerDelay' | 'latencyPerMs';

interface Row
  extends Omit<StoredSetup, 'chargeDetours'>, Revised, Record<LineKey | 'delay', number | null> {
  policy: string;
  peerDelay: string;
  seed: number;
  latency: number;
  chargeDetours: number;
}

type Pair = [own: Row, baseline: Row];

const signOf = (difference: number): 'faster' | 'slower' | 'same' =>
  difference < -TIE ? 'faster' : difference > TIE ? 'slower' : 'same';

function differenceOf(pairs: readonly Pair[]): Difference {
  const [[{ policy, delay, peerDelay }]] = pairs;
  const { mean, low, high, withinNoise } = marginOf(
    pairs.map(([own, baseline]) => own.latency - baseline.latency),
  );
  return {
    policy,
    delay,
    peerDelay,
    seeds: pairs.length,
    latency: meanOf(pairs, ([own]) => own.latency),
    baselineLatency: meanOf(pairs, ([, baseline]) => baseline.latency),
    difference: mean,
    low,
    high,
    verdict: withinNoise ? 'within noise' : signOf(mean),
  };
}

/** Latency is linear in the delay, so this is exact whichever delays were stored. */
function breakEvenOf(pairs: readonly Pair[]): BreakEven {
  // Runs under a matrix have no line, and must not hide those that have. With none, gaps are NaN.
  const linear = pairs.filter((pair) => pair.every(({ latencyBase }) => latencyBase !== null));
  const bySeed = groupsOf(linear, ([{ seed }]) => seed).map(([pair]) => pair);
  const gap = (key: LineKey): number =>
    meanOf(bySeed, ([own, baseline]) => (own[key] ?? NaN) - (baseline[key] ?? NaN));
  const base = gap('latencyBase');
  const crossing = (slope: number, most: number): number | null =>
    Math.abs(base) > TIE && -base / slope > 0 && -base / slope <= most ? -base / slope : null;
  return {
    policy: pairs[0][0].policy,
    delay: crossing(gap('latencyPerDelay'), 1),
    peerRttMs: crossing(gap('latencyPerMs'), Number.MAX_VALUE),
    atFirst: Number.isNaN(base)
      ? 'unknown'
      : signOf(Math.abs(base) > TIE ? base : gap('latencyPerDelay')),
  };
}

function setupOf(row: Row): StoredSetup {
  const { trace, caches, size, assign, warmup, evict, storage, maxObjectBytes, ttlMs, changes } =
    row;
  const group = { trace, caches, size, assign, warmup, evict, storage };
  return { ...group, maxObjectBytes, ttlMs, changes, chargeDetours: row.chargeDetours === 1 };
}

function compareSetup(stored: readonly Row[], named: string | undefined): Comparison[] {
  const rows = ofLatestRevisions(stored);
  const current = distinct(rows.map(({ policy }) => policy));
  const baseline = named ?? (rows.find(({ policy }) => policy === 'isolated') ?? rows[0]).policy;
  const keyOf = ({ seed, peerDelay }: Row): string => `${seed} ${peerDelay}`;
  const bases = new Map(
    rows.filter(({ policy }) => policy === baseline).map((row) => [keyOf(row), row]),
  );
  const pairs = rows.flatMap((row): Pair[] => {
    const base = bases.get(keyOf(row));
    return base === undefined || row === base ? [] : [[row, base]];
  });
  if (pairs.length === 0) return [];
  const differences = groupsOf(pairs, ([row]) => [row.policy, row.peerDelay]).map(differenceOf);
  return [
    {
      setup: rows[0].setup,
      settings: setupOf(rows[0]),
      baseline,
      differences: differences.sort(
        (a, b) =>
          a.peerDelay.localeCompare(b.peerDelay, 'en', { numeric: a.delay === null }) ||
          a.difference - b.difference,
      ),
      breakEvens: groupsOf(pairs, ([row]) => row.policy).map(breakEvenOf),
      outdated: distinct(stored.map(({ policy }) => policy)).filter(
        (policy) => !current.includes(policy),
      ),
      unpaired: current.filter(
        (policy) => policy !== baseline && !differences.some((each) => each.policy === policy),
      ),
    },
  ];
}

/** @internal */
export interface Compared {
  comparisons: Comparison[];
  /** The set-ups that lack the baseline, or any policy to set against it. */
  leftOut: StoredSetup[];
}

/** @internal Of a run that was stored more than once, the latest counts. */
export function compareStored(
  store: Store,
  { baseline, experiment, label }: CompareOptions,
): Compared {
  const ids = experiment === undefined ? null : JSON.stringify(experimentIds(store, experiment));
  const rows = select<Row>(
    store,
    `SELECT max(run_id) AS latest, * FROM results
     WHERE command <> 'table4' AND (run_id, peer_delay) IN (
       SELECT run_id, peer_delay FROM experiment_runs
       WHERE coalesce(label = ?, ? IS NULL) AND (? IS NULL OR experiment_id ${IN_LIST})
     )
     GROUP BY setup, policy, revision, seed, peer_delay ORDER BY latest`,
    ...[label ?? null, label ?? null, ids, ids],
  );
  if (rows.length === 0)
    throw new DataError(
      'No stored replay matches, and the runs of a Table 4 are never compared. coopcache runs lists what is stored.',
    );
  const policies = distinct(rows.map(({ policy }) => policy));
  if (baseline !== undefined && !policies.includes(baseline))
    throw unknownName('baseline', baseline, policies);
  const leftOut: StoredSetup[] = [];
  const comparisons = groupsOf(rows, ({ setup }) => setup).flatMap((group) => {
    const own = compareSetup(group, baseline);
    if (own.length === 0) leftOut.push(setupOf(group[0]));
    return own;
  });
  if (comparisons.length > 0) return { comparisons, leftOut };
  throw new DataError(
    'No two stored policies share a log, a set-up, a seed and a delay. Replay with several, as in --policy icp,carp.',
  );
}
