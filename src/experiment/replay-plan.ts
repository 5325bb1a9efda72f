// Reads the options of `replay`, and finds mistakes before any work is done.
import { parsePolicy, refusal } from '../policy/spec.js';
import { UsageError } from '../support/errors.js';
import { perCache, product } from '../support/lists.js';
import type { Watcher } from '../support/progress.js';
import { checkDelay, type DelayOptions, parsePeerDelays, type PeerDelay } from './delays.js';
import { parseThreads } from './executor.js';
import {
  cacheCountOf,
  checkChoice,
  type Choice,
  parseChoices,
  type ScenarioOptions,
} from './scenario.js';
import { parseVariants, type Variant, type VariantOptions } from './variants.js';

export interface ReplayOptions extends ScenarioOptions, VariantOptions, DelayOptions, Watcher {
  /** A wasted hop costs D. */
  chargeDetours?: boolean;
  /** A CSV file for each request's outcome; it needs a single run. */
  outcomes?: string;
  threads?: string | number;
}

export const REPLAY_DEFAULTS = { size: '5%', delay: '0.2', warmup: '0' };

export interface ReplayPlan {
  choices: Choice[];
  variants: Variant[];
  /** The delays that each replay serves. A matrix chooses the server, so it needs its own. */
  delaySets: PeerDelay[][];
  /** A default policy that cannot run is left out with a warning; one that was named is an error. */
  policiesNamed: boolean;
  threads: number;
}

/** Finds every mistake that does not depend on the trace. */
export async function planReplay(options: ReplayOptions): Promise<ReplayPlan> {
  const delays = await parsePeerDelays(options, REPLAY_DEFAULTS.delay);
  const plan = {
    choices: await parseChoices(options, REPLAY_DEFAULTS.warmup),
    variants: parseVariants(options),
    delaySets: delays.some(({ isMatrix }) => isMatrix) ? delays.map((delay) => [delay]) : [delays],
    policiesNamed: options.policy !== undefined,
    threads: parseThreads(options.threads),
  };
  const { choices, variants, delaySets } = plan;
  const runs = product({ choices, variants, delaySets }).length;
  if (options.outcomes !== undefined && runs > 1) {
    throw new UsageError(
      `--outcomes needs one run, and these options make ${runs}. Choose one --policy, and one ` +
        'value for every other option but --delay.',
    );
  }
  for (const choice of choices) {
    const caches = cacheCountOf(choice);
    if (caches !== undefined) runnableVariants(plan, choice, caches, new Set());
  }
  return plan;
}

/** Checks the options against a number of caches. */
export function runnableVariants(
  plan: ReplayPlan,
  choice: Choice,
  caches: number,
  warnings: Set<string>,
): Variant[] {
  checkChoice(choice, caches);
  const delays = plan.delaySets.flat();
  for (const delay of delays) checkDelay(delay, caches);
  return plan.variants.filter(({ policy, evict, storage }) => {
    const reason = refusal(parsePolicy(policy, caches), {
      evict: perCache('--evict', evict.split('/'), caches),
      storage,
      delayMatrix: delays.some(({ isMatrix }) => isMatrix),
      changes: choice.changes.length > 0,
    });
    if (reason === undefined) return true;
    if (plan.policiesNamed) throw new UsageError(reason);
    warnings.add(`${reason} That run is left out.`);
    return false;
  });
}
