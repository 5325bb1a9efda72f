// Table 4 of Hosanagar and Tan (2012): group latency under five choices of duplication level.
import { duplicationBytes } from '../../policy/built-in/two-exit/order.js';
import type { RefreshRule } from '../../policy/built-in/two-exit/two-exit.js';
import type { Layout } from '../../replay/layout.js';
import { countSubstitutes, type Substitutes } from './search/equilibrium.js';
import { planKernel } from './kernel/plan.js';
import { planRefreshKernel } from './kernel/refresh-plan.js';
import type { Point } from './search/landscape.js';
import { sum } from '../../support/collections.js';
import type { Watcher } from '../../support/progress.js';
import type { Trace, TraceCounts } from '../../trace/trace.js';
import { type PeerDelay, uniformDelay } from '../../run/delays.js';
import { compareWithAlone } from '../../run/mistreatment.js';
import { runWarnings } from '../../run/warnings.js';
import type { RunResult } from '../../run/result.js';
import { replayOf, type Run, runner } from '../../run/run.js';
import { uncorrectedWarnings } from '../../run/sampling.js';
import { toScenario } from '../../run/scenario.js';
import type { Setup } from '../../run/settings/record.js';
import { blocking } from '../../parallel/blocking.js';
import { Checkpoint } from './search/checkpoint.js';
import {
  planTables,
  type SearchSettings,
  searchSettings,
  table4Fingerprint,
  type Table4Options,
  type Table4Plan,
} from './plan.js';
import { type Found, searchTable4 } from './search/search.js';
import { checkSearchSize } from './size.js';
import { type Visited, visitedBy } from './visited.js';

export const CELLS = ['zero', 'unmonitored', 'equilibrium', 'min', 'max'] as const;
export type CellName = (typeof CELLS)[number];

export interface Table4Cell {
  latency: number;
  dup: number[];
  /** Each cache's own latency; null for one that got no requests. */
  cacheLatency: (number | null)[];
}

export interface Table4Row extends Record<CellName, Table4Cell> {
  delay: number;
  /** `regret` is the most that one cache could cut its own latency by moving alone; 0 is exact. */
  equilibrium: Table4Cell & { regret: number };
  /** The distinct exact equilibria that were reached, fastest first. */
  equilibria: Table4Cell[];
  /** The starts from which best responses did not settle. */
  cycles: number;
  /** The slowest exact equilibrium, or else the reported one, over the min. */
  priceOfAnarchy: number;
  strategicSubstitutes: number | null;
}

export interface Table4Result {
  trace: TraceCounts;
  setup: Setup & { capacityBytes: number[]; measuredRequests: number[] };
  search: SearchSettings & { replays: number; space: number };
  rows: Table4Row[];
  /** The share of pairs of best responses in which a cache does not follow the others upward. */
  strategicSubstitutes: number | null;
  visited: Visited;
  /** Each distinct cell as a two-exit run with all its metrics, at the delays where it appears. */
  runs: RunResult[];
  warnings: string[];
}

export function twoExitSpec(dup: readonly number[], refresh: RefreshRule = 'none'): string {
  return `two-exit:dup=${dup.join('/')}${refresh === 'none' ? '' : `:refresh=${refresh}`}`;
}

function substitutesShare(counts: Substitutes[]): number | null {
  const pairs = sum(counts.map((count) => count.pairs));
  return pairs > 0 ? sum(counts.map((count) => count.notRising)) / pairs : null;
}

/** The general loop replays each cell for its other metrics, and so also checks the kernel. */
async function replayCells(
  trace: Trace,
  layout: Layout,
  setup: Setup,
  { variant, refresh }: Table4Plan,
  rows: Table4Row[],
  signal?: AbortSignal,
): Promise<Run[]> {
  const latencies = new Map<string, Map<number, number>>();
  for (const row of rows) {
    for (const { dup, latency } of CELLS.map((name) => row[name])) {
      const policy = twoExitSpec(dup, refresh);
      const byDelay = latencies.get(policy) ?? new Map<number, number>();
      latencies.set(policy, byDelay.set(row.delay, latency));
    }
  }
  const replayAs = (policy: string, delays: PeerDelay[]): Promise<Run> =>
    blocking(trace.counts.requests, signal, () =>
      runner(trace)({
        layout,
        setup,
        ...replayOf({ ...variant, policy }, setup.cacheCount, delays),
        chargeDetours: false,
      }),
    );
  const [alone] = (await replayAs('isolated', [uniformDelay(0)])).results;
  const runs = [];
  for (const [policy, byDelay] of latencies) {
    const run = await replayAs(policy, [...byDelay.keys()].map(uniformDelay));
    for (const result of run.results) compareWithAlone(result, alone);
    if ([...byDelay.values()].some((latency, i) => latency !== run.results[i].latency)) {
      throw new Error(`The kernel and the general loop disagree on ${policy}.`);
    }
    runs.push(run);
  }
  return runs;
}

function toRows(
  { landscape, zero, unmonitored, rows }: Found,
  layout: Layout,
  substitutes: Substitutes[],
): Table4Row[] {
  return rows.map(({ delay, equilibria, min, max }, i) => {
    const cell = (point: Point): Table4Cell => ({
      latency: landscape.latency(point, delay),
      dup: point.levels.map((level) => level / landscape.steps),
      cacheLatency: layout.measuredRequests.map((count, cache) =>
        count > 0 ? landscape.ownLatency(point, cache, delay) : null,
      ),
    });
    const slowest = cell(equilibria.exact.at(-1) ?? equilibria.point).latency;
    return {
      delay,
      zero: cell(zero),
      unmonitored: cell(unmonitored),
      equilibrium: { ...cell(equilibria.point), regret: equilibria.regret },
      min: cell(min),
      max: cell(max),
      equilibria: equilibria.exact.map(cell),
      cycles: equilibria.cycles,
      priceOfAnarchy: slowest === 0 ? 1 : slowest / cell(min).latency,
      strategicSubstitutes: substitutesShare([substitutes[i]]),
    };
  });
}

export async function table4(trace: Trace, options: Table4Options = {}): Promise<Table4Result> {
  const [plan] = await planTables(options, 'none');
  return makeTable(trace, plan, options);
}

export async function makeTable(
  trace: Trace,
  plan: Table4Plan,
  options: Watcher & Pick<Table4Options, 'checkpoints'>,
): Promise<Table4Result> {
  const { steps } = plan;
  const search = searchSettings(plan);
  const scenario = toScenario(trace, plan.group);
  checkSearchSize(plan, scenario.setup.cacheCount);
  const layout = await blocking(trace.counts.requests, options.signal, () => scenario.layOut());
  const kernel = await blocking(trace.counts.requests, options.signal, () =>
    plan.refresh === 'server' ? planRefreshKernel(trace, layout) : planKernel(trace, layout),
  );
  const checkpoint = new Checkpoint(
    options.checkpoints,
    table4Fingerprint(trace, scenario.setup, search, plan.delays),
    scenario.setup.cacheCount,
    options,
  );
  const found = await searchTable4(kernel, plan, checkpoint, options).finally(() =>
    checkpoint.close(),
  );

  const limitBytes = (cache: number, level: number): number =>
    duplicationBytes(level / steps, layout.capacityBytes[cache]);
  const substitutes = found.rows.map(({ equilibria }) =>
    countSubstitutes(equilibria.responses, limitBytes),
  );
  const rows = toRows(found, layout, substitutes);
  const runs = await replayCells(trace, layout, scenario.setup, plan, rows, options.signal);
  const { method, ...others } = search;
  return {
    trace: trace.counts,
    setup: {
      ...scenario.setup,
      capacityBytes: [...layout.capacityBytes],
      measuredRequests: layout.measuredRequests,
    },
    search: { method, replays: found.replays, space: found.landscape.space, ...others },
    rows,
    strategicSubstitutes: substitutesShare(substitutes),
    visited: visitedBy(found, layout.capacityBytes),
    runs: runs.flatMap(({ results }) => results),
    // Unmonitored caches drop nothing early, so that run shows whether a cache ever fills.
    warnings: [
      ...runWarnings(trace, runs.slice(1, 2)),
      ...uncorrectedWarnings(trace, "The table's cells"),
    ],
  };
}
