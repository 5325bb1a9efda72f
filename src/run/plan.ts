// Settings to a plan of replays. It finds mistakes before any work is done.
import { parseThreads } from '../parallel/executor.js';
import type { KeptPool, PlacementOptions } from '../parallel/options.js';
import { policyNamed } from '../policy/registry.js';
import { refusal } from '../policy/spec.js';
import type { Lean } from '../proxy/learn/shares.js';
import { groupsOf } from '../support/collections.js';
import { UsageError } from '../support/errors.js';
import { product } from '../support/lists.js';
import { checkDelay, type PeerDelay } from './delays.js';
import { type Replay, replayOf } from './run.js';
import { cacheCountOf, checkGroup, type Group, groupsIn } from './scenario.js';
import { filesOf, parseSettings, type SettingOptions, type Settings } from './settings/parse.js';
import { type Variant, variantsOf } from './settings/record.js';
import { checkReplaySize, type ReplaySize } from './size.js';

/** Every list of values, but for those of changes, multiplies the runs. */
export interface ReplayOptions extends SettingOptions<'replay'>, PlacementOptions {
  /** A CSV file for each request's outcome; it needs a single run. */
  outcomes?: string;
}

export interface ReplayPlan {
  groups: Group[];
  variants: Variant[];
  delays: PeerDelay[];
  chargeDetours: boolean;
  bound?: boolean;
  /** A default policy that cannot run is left out with a warning; one that was named is an error. */
  policiesNamed: boolean;
  /** Without a number, short work stays on one thread and long work takes all cores. */
  threads?: number;
  /** For one of several plans on a long trace. All its threads are used, however few the replays. */
  kept?: KeptPool;
  redis?: string;
  outcomes?: string;
  /** Under a proxy: read what the log leaves open pessimistically (-1) or optimistically (1). */
  lean?: Lean;
  /** Leaves out the replays that show what each cache would cost alone. */
  withoutBaselines?: boolean;
  /** Those that settings may have been read from. */
  files: string[];
}

export function checkOutcomes({ outcomes }: ReplayPlan, runs: number): void {
  if (outcomes === undefined || runs === 1) return;
  throw new UsageError(
    `--outcomes needs one run, and these options make ${runs}. Choose one --policy, and one value for every other option.`,
  );
}

/** The least that the runs come to. The log, and how policies use the delays, can add to it. */
export function sizesOf(groups: readonly Group[], variants: number, delays: number): ReplaySize[] {
  return groups.map((group) => {
    const interval = group.interval?.value;
    return {
      caches: cacheCountOf(group) ?? 1,
      replays: variants,
      results: variants * delays,
      intervals: interval && 'share' in interval ? 1 / interval.share : 0,
    };
  });
}

export function delaysIn({ delay }: Settings): PeerDelay[] {
  return groupsOf(delay, ({ value }) => value.text).map(([{ value }]) => value);
}

/** Finds every mistake that does not depend on the trace. */
export function planSettings(
  settings: Settings,
  { threads, redis, outcomes }: Pick<ReplayOptions, 'threads' | 'redis' | 'outcomes'>,
): ReplayPlan {
  const plan: ReplayPlan = {
    groups: groupsIn(settings),
    variants: variantsOf(settings),
    delays: delaysIn(settings),
    chargeDetours: settings.chargeDetours[0].value,
    bound: settings.bound.at(0)?.value,
    policiesNamed: settings.given.includes('policy'),
    threads: threads === undefined ? undefined : parseThreads(threads),
    redis,
    outcomes,
    files: filesOf(settings),
  };
  const { groups, variants, delays } = plan;
  checkOutcomes(plan, product({ groups, variants }).length);
  checkReplaySize(sizesOf(groups, variants.length, delays.length));
  for (const group of groups) {
    const caches = cacheCountOf(group);
    if (caches !== undefined) replaysOf(plan, group, caches, new Set());
  }
  return plan;
}

export async function planReplay(options: ReplayOptions): Promise<ReplayPlan> {
  return planSettings(await parseSettings('replay', options), options);
}

/** Checks the plan against a number of caches. */
export function replaysOf(
  plan: ReplayPlan,
  group: Group,
  caches: number,
  warnings: Set<string>,
): Replay[] {
  const { delays } = plan;
  checkGroup(group, caches);
  for (const delay of delays) checkDelay(delay, caches);
  const delayMatrix = delays.some(({ isMatrix }) => isMatrix);
  if (delayMatrix && group.distances.length > 0) {
    throw new UsageError(
      "--distance replaces a cache's one delay, and cannot be used with a matrix.",
    );
  }
  return plan.variants.flatMap((variant) => {
    const replay = replayOf(variant, caches, delays);
    const [policy, { parameters, evict }] = [policyNamed(replay.policyName), replay];
    const reason = refusal(
      { policy, parameters },
      {
        evict,
        storage: variant.storage,
        proxy: variant.proxy,
        ttl: variant.ttlMs !== null,
        delayMatrix,
        distances: group.distances.length > 0,
        changes: group.changes.length > 0,
        admit: variant.admit,
        bound: plan.bound,
      },
    );
    if (reason !== undefined) {
      if (plan.policiesNamed) throw new UsageError(reason);
      warnings.add(`${reason} That run is left out.`);
      return [];
    }
    // A matrix chooses the server, so it shapes the replay as an adaptive policy's delay does.
    const separate = delayMatrix || policy.readsDelay?.(parameters);
    return separate ? delays.map((delay) => ({ ...replay, delays: [delay] })) : [replay];
  });
}

export const usesProxy = ({ variants }: ReplayPlan): boolean =>
  variants.some(({ proxy }) => proxy !== undefined);
