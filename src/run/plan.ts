// Reads the options of `replay`, and finds mistakes before any work is done.
import { parsePolicy, refusal } from '../policy/spec.js';
import { UsageError } from '../support/errors.js';
import { perCache, product } from '../support/lists.js';
import type { Watcher } from '../support/progress.js';
import { checkDelay, type DelayOptions, parsePeerDelays, type PeerDelay } from './delays.js';
import { checkReplaySize, type ReplaySize } from './size.js';
import {
  cacheCountOf,
  checkChoice,
  type Choice,
  parseChoices,
  type ScenarioOptions,
} from './scenario.js';
import { parseThreads } from '../parallel/executor.js';
import { parseVariants, type Variant, type VariantOptions } from './variants.js';

export interface ReplayOptions extends ScenarioOptions, VariantOptions, DelayOptions, Watcher {
  /** A wasted hop costs D. */
  chargeDetours?: boolean;
  /** A CSV file for each request's outcome; it needs a single run. */
  outcomes?: string;
  threads?: string | number;
  redis?: string;
}

export const REPLAY_DEFAULTS = { size: '5%', delay: '0.2', warmup: '0' };

export interface ReplayPlan {
  choices: Choice[];
  variants: Variant[];
  delays: PeerDelay[];
  /** A default policy that cannot run is left out with a warning; one that was named is an error. */
  policiesNamed: boolean;
  threads: number;
}

export function checkOutcomes({ outcomes }: ReplayOptions, runs: number): void {
  if (outcomes === undefined || runs === 1) return;
  throw new UsageError(
    `--outcomes needs one run, and these options make ${runs}. Choose one --policy, and one value for every other option.`,
  );
}

/** The least that the runs come to. The log, and how policies use the delays, can add to it. */
export function sizesOf(
  choices: readonly Choice[],
  variants: number,
  delays: number,
): ReplaySize[] {
  return choices.map((choice) => ({
    caches: cacheCountOf(choice) ?? 1,
    replays: variants,
    results: variants * delays,
    intervals: choice.interval && 'share' in choice.interval ? 1 / choice.interval.share : 0,
  }));
}

/** Finds every mistake that does not depend on the trace. */
export async function planReplay(options: ReplayOptions): Promise<ReplayPlan> {
  const delays = await parsePeerDelays(options, REPLAY_DEFAULTS.delay);
  const plan = {
    choices: await parseChoices(options, REPLAY_DEFAULTS.warmup),
    variants: parseVariants(options),
    delays,
    policiesNamed: options.policy !== undefined,
    threads: parseThreads(options.threads),
  };
  const { choices, variants } = plan;
  const runs = product({ choices, variants }).length;
  checkOutcomes(options, runs);
  checkReplaySize(sizesOf(choices, variants.length, delays.length));
  for (const choice of choices) {
    const caches = cacheCountOf(choice);
    if (caches !== undefined) replaysOf(plan, choice, caches, new Set());
  }
  return plan;
}

/** One pass over the trace, and the delays that it serves. */
export interface Replay {
  variant: Variant;
  delays: PeerDelay[];
}

/** Checks the options against a number of caches. */
export function replaysOf(
  plan: ReplayPlan,
  choice: Choice,
  caches: number,
  warnings: Set<string>,
): Replay[] {
  const { delays } = plan;
  checkChoice(choice, caches);
  for (const delay of delays) checkDelay(delay, caches);
  const delayMatrix = delays.some(({ isMatrix }) => isMatrix);
  if (delayMatrix && choice.distances.length > 0) {
    throw new UsageError(
      "--distance replaces a cache's one delay, and cannot be used with a matrix.",
    );
  }
  return plan.variants.flatMap((variant) => {
    const parsed = parsePolicy(variant.policy, caches);
    const reason = refusal(parsed, {
      evict: perCache('--evict', variant.evict.split('/'), caches),
      storage: variant.storage,
      ttl: variant.ttlMs !== null,
      delayMatrix,
      distances: choice.distances.length > 0,
      changes: choice.changes.length > 0,
    });
    if (reason !== undefined) {
      if (plan.policiesNamed) throw new UsageError(reason);
      warnings.add(`${reason} That run is left out.`);
      return [];
    }
    // A matrix chooses the server, so it shapes the replay as an adaptive policy's delay does.
    const separate = delayMatrix || parsed.policy.readsDelay?.(parsed.parameters);
    return separate ? delays.map((delay) => ({ variant, delays: [delay] })) : [{ variant, delays }];
  });
}
