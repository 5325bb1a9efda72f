// Runs of one set-up against a baseline, seed by seed.
import { parsePolicy } from '../policy/spec.js';
import { type Contrast, contrast, type Order, orderOf, pairedBySeed } from '../run/comparison.js';
import { parametersJson } from '../run/identity.js';
import { entriesOf, type RunSettings, SETUP_SETTINGS } from '../run/settings/record.js';
import { distinct, groupsOf, meanOf } from '../support/collections.js';
import { UsageError } from '../support/errors.js';
import { toCamelCase } from '../support/text.js';
import { select, type StoredRun } from './select.js';
import type { Reader } from './types.js';

export interface Difference {
  policy: string;
  /** In a comparison by a setting. */
  value?: string;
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
  verdict: Contrast['verdict'];
}

/** Where a policy's mean latency equals the baseline's; null if nowhere, or not known. */
export interface BreakEven {
  policy: string;
  /** In a comparison by a setting. */
  value?: string;
  /** From 0 to 1. */
  delay: number | null;
  peerRttMs: number | null;
  /** Below that delay, or at all delays if there is none. Unknown for a policy that reads the delay. */
  atFirst: Order | 'unknown';
}

export interface Comparison {
  /** The setting whose values are compared, if not the policy. `baseline` is then one of its values. */
  by?: string;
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

export interface StoredSetup extends Omit<
  RunSettings,
  'cacheCount' | 'assignSha256' | 'policy' | 'seed' | 'interval'
> {
  trace: string;
  caches: number;
}

type LineKey = 'latencyBase' | 'latencyPerDelay' | 'latencyPerMs';
type Pair = [own: StoredRun, baseline: StoredRun];

function differenceOf(pairs: readonly Pair[]): Difference {
  const [[{ policy, delay, peerDelay }]] = pairs;
  const { margin, verdict } = contrast(
    pairs.map(([own]) => own),
    pairs.map(([, baseline]) => baseline),
  );
  return {
    policy,
    delay,
    peerDelay,
    seeds: pairs.length,
    latency: meanOf(pairs, ([own]) => own.latency),
    baselineLatency: meanOf(pairs, ([, baseline]) => baseline.latency),
    difference: margin.mean,
    low: margin.low,
    high: margin.high,
    verdict,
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
  const tied = orderOf(base) === 'same';
  const crossing = (slope: number, most: number): number | null =>
    !tied && -base / slope > 0 && -base / slope <= most ? -base / slope : null;
  return {
    policy: pairs[0][0].policy,
    delay: crossing(gap('latencyPerDelay'), 1),
    peerRttMs: crossing(gap('latencyPerMs'), Number.MAX_VALUE),
    atFirst: Number.isNaN(base) ? 'unknown' : orderOf(tied ? gap('latencyPerDelay') : base),
  };
}

export function setupOf(store: Reader, run: StoredRun): StoredSetup {
  const [{ trace }] = select<{ trace: string }>(
    store,
    'SELECT trace FROM results WHERE run_id = ? LIMIT 1',
    run.runId,
  );
  const settings = entriesOf(run, SETUP_SETTINGS).map(([{ column }, value]) => [
    toCamelCase(column),
    value,
  ]);
  return { trace, ...Object.fromEntries(settings) } as StoredSetup;
}

/** Whether a run is of the policy that `written` names. A plugin that is not loaded is known by its text. */
export function isPolicy(run: StoredRun, written: string): boolean {
  if (run.policy === written || !written.startsWith(run.policyName)) return run.policy === written;
  try {
    const { policy, parameters } = parsePolicy(written, run.cacheCount);
    return run.policyKey === policy.name + parametersJson({ policy: written, parameters });
  } catch (error) {
    if (error instanceof UsageError) return false;
    throw error;
  }
}

/** Of a run that was stored more than once, the latest counts. */
function latestOf(runs: readonly StoredRun[]): StoredRun[] {
  return groupsOf(runs, ({ policyKey, seed, peerDelay }) => [policyKey, seed, peerDelay])
    .map((repeats) => repeats[repeats.length - 1])
    .sort((a, b) => a.runId - b.runId)
    .map((run) => ({ ...run, policy: run.spelling }));
}

export function compareSetup(
  store: Reader,
  stored: readonly StoredRun[],
  named: string | undefined,
): Comparison[] {
  const rows = latestOf(stored.filter(({ isCurrent }) => isCurrent));
  const current = distinct(rows.map(({ policy }) => policy));
  const key = stored.find((run) => run.isCurrent && isPolicy(run, named ?? 'isolated'))?.policyKey;
  const first =
    rows.find(({ policyKey }) => policyKey === key) ?? (named === undefined ? rows[0] : undefined);
  if (first === undefined) return [];
  const baseline = first.policy;
  const bases = rows.filter(({ policy }) => policy === baseline);
  const basesAt = new Map(
    groupsOf(bases, ({ peerDelay }) => peerDelay).map((own) => [own[0].peerDelay, own]),
  );
  const paired = groupsOf(
    rows.filter(({ policy }) => policy !== baseline),
    ({ policy, peerDelay }) => [policy, peerDelay],
  )
    .map((own) => pairedBySeed(own, basesAt.get(own[0].peerDelay) ?? []))
    .filter(({ length }) => length > 0);
  if (paired.length === 0) return [];
  const differences = paired.map(differenceOf);
  const keys = new Set(rows.map(({ policyKey }) => policyKey));
  const written = new Set(stored.filter(({ isCurrent }) => isCurrent).map(({ policy }) => policy));
  const outdated = stored.filter(
    ({ policyKey, policy }) => !keys.has(policyKey) && !written.has(policy),
  );
  return [
    {
      setup: rows[0].setup,
      settings: setupOf(store, rows[0]),
      baseline,
      differences: differences.sort(
        (a, b) =>
          a.peerDelay.localeCompare(b.peerDelay, 'en', { numeric: a.delay === null }) ||
          a.difference - b.difference,
      ),
      breakEvens: groupsOf(paired.flat(), ([row]) => row.policy).map(breakEvenOf),
      outdated: distinct(outdated.map(({ spelling }) => spelling)),
      unpaired: current.filter(
        (policy) => policy !== baseline && !differences.some((each) => each.policy === policy),
      ),
    },
  ];
}
