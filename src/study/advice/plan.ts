// Reads the options of `advise`, which describe one group of caches, and chooses what to replay.
import type { PlacementOptions } from '../../parallel/options.js';
import type { PeerDelay } from '../../run/delays.js';
import { planSettings, type ReplayPlan, sizesOf } from '../../run/plan.js';
import { cacheCountOf } from '../../run/scenario.js';
import {
  distinctValues,
  parseSetting,
  parseSettings,
  seedsFrom,
  type SettingOptions,
  type Settings,
} from '../../run/settings/parse.js';
import { COMPARED_SETTINGS } from '../../run/settings/record.js';
import { checkReplaySize } from '../../run/size.js';
import { UsageError } from '../../support/errors.js';
import { LIMITS, requireWithin } from '../../support/limits.js';
import { flagOf } from '../../support/options.js';
import { formatCount, quote } from '../../support/text.js';
import { parseQuantity } from '../../support/units.js';

/** Each takes one value, but for `seed`. `chargeDetours` is on and `seeds` is 10 by default. */
export interface AdviceOptions extends SettingOptions<'advise'>, Omit<PlacementOptions, 'redis'> {}

/** What a seed changes. */
export type Noise = 'assignment' | 'eviction' | 'none';

export interface AdvicePlan {
  /** The plan of some policies' replays, at the size that was given or at another. */
  replaysOf(policies: readonly string[], size?: string): Promise<ReplayPlan>;
  storage: string;
  /** Unknown where there is one for each file. */
  caches: number | undefined;
  delay: PeerDelay;
  noise: Noise;
  seeds: number;
  /** Two-exit's settings to try; none where it is not defined. */
  twoExit: string[];
  warnings: string[];
}

const DEFAULT_SEEDS = 10;
const TWO_EXIT = [0, 0.1, 0.25, 0.5, 0.75, 1].map((dup) => `two-exit:dup=${dup}`);

function refuseLists(settings: Settings): void {
  for (const { name } of COMPARED_SETTINGS) {
    const texts = distinctValues<unknown>(settings[name]).map(({ text }) => text);
    if (texts.length <= 1) continue;
    throw new UsageError(
      `${flagOf(name)}: advise takes one value, and ${quote(texts.join())} has several. ` +
        'Run it for each, or compare them with replay.',
    );
  }
}

export function checkCacheCount(caches: number): void {
  if (caches <= LIMITS.adviceCaches) return;
  throw new UsageError(
    `advise takes up to ${LIMITS.adviceCaches} caches, not ${formatCount(caches)}.`,
  );
}

/** Finds every mistake that does not depend on the trace. */
export async function planAdvice(given: AdviceOptions): Promise<AdvicePlan> {
  const settings = await parseSettings('advise', given);
  refuseLists(settings);
  const asked = settings.seeds.length > 0 || settings.seed.length > 1;
  if (!asked) settings.seed = seedsFrom(settings.seed[0].value, DEFAULT_SEEDS);
  const replaysOf: AdvicePlan['replaysOf'] = async (policy, size) =>
    planSettings(
      {
        ...settings,
        given: [...settings.given, 'policy'],
        policy: await parseSetting('policy', policy),
        ...(size !== undefined && { size: await parseSetting('size', size) }),
      },
      { threads: given.threads },
    );
  const { groups, variants, delays } = await replaysOf(['isolated']);
  if (delays.length > 1 || delays[0].values.length > 1 || delays[0].isMatrix) {
    throw new UsageError(
      `${delays[0].option}: advise takes one delay for all caches, and says at which others the ` +
        'answer changes. replay takes lists, delays per cache and matrices.',
    );
  }
  const [group] = groups;
  const count = cacheCountOf(group);
  checkCacheCount(count ?? 0);

  const rules = variants[0].evict.split('/');
  let noise: Noise = rules.includes('random') ? 'eviction' : 'none';
  if (group.assign.value === 'random' && count !== 1) noise = 'assignment';
  // Equal replays would give an interval of no width, which would read as certainty.
  const pointless = noise === 'none' && groups.length > 1;
  if (pointless) settings.seed.length = 1;
  const plainLru = rules.every((rule) => rule === 'lru') && variants[0].storage !== 'squid-memory';
  const twoExit = plainLru ? TWO_EXIT : [];
  const replayed = pointless ? [group] : groups;
  const policies = 5 + twoExit.length;
  const describe = (runs: string): string =>
    `advise would make ${runs} runs, ${policies} for each seed`;
  requireWithin('runs', policies * replayed.length, describe, 'Give fewer seeds.');
  // Two more runs for each seed try twice the storage.
  checkReplaySize(sizesOf(replayed, policies + 2, 1));
  return {
    replaysOf,
    storage: variants[0].storage,
    caches: count,
    delay: delays[0],
    noise,
    seeds: replayed.length,
    twoExit,
    warnings: pointless && asked ? ['Nothing here is random, so one seed is replayed.'] : [],
  };
}

/** A `--size` with every amount doubled, in its own unit. */
export function doubled(size: string): string {
  return size
    .split('/')
    .map(parseQuantity)
    .map((quantity) => quantity && `${2 * quantity.amount}${quantity.unit}`)
    .join('/');
}
