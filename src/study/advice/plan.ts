// Reads the options of `advise`, which describe one group of caches, and chooses what to replay.
import { DIGEST_PERIOD } from '../../policy/built-in/digest.js';
import { UsageError } from '../../support/errors.js';
import { LIMITS, requireWithin } from '../../support/limits.js';
import { expandList, type ListOption, splitList } from '../../support/lists.js';
import type { Watcher } from '../../support/progress.js';
import { formatCount, quote } from '../../support/text.js';
import { formatDuration, parseDuration, parseQuantity } from '../../support/units.js';
import { spanMs } from '../../trace/clock.js';
import type { Trace } from '../../trace/trace.js';
import type { PeerDelay } from '../../run/delays.js';
import { planReplay, type ReplayOptions, sizesOf } from '../../run/plan.js';
import { checkReplaySize } from '../../run/size.js';
import { cacheCountOf } from '../../run/scenario.js';

/** What Squid can deploy, simplest first, which is how ties are settled. */
export const DEPLOYABLE = ['isolated', 'icp', 'icp:proxy-only', 'digest', 'carp'] as const;
export type Deployable = (typeof DEPLOYABLE)[number];

/** Each takes one value, but for `seed`. `chargeDetours` is on and `seeds` is 10 by default. */
export type AdviceOptions = Pick<
  ReplayOptions,
  | 'caches'
  | 'size'
  | 'assign'
  | 'warmup'
  | 'seed'
  | 'seeds'
  | 'evict'
  | 'storage'
  | 'maxObject'
  | 'delay'
  | 'peerRtt'
  | 'chargeDetours'
  | 'threads'
  | keyof Watcher
>;

/** What a seed changes. */
export type Noise = 'assignment' | 'eviction' | 'none';

export interface AdvicePlan {
  /** What all replays share. */
  options: ReplayOptions;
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
const DIGEST_PERIOD_MS = parseDuration('period', DIGEST_PERIOD);

function refuseList(option: string, value: ListOption | undefined, values = expandList): void {
  if (value === undefined || values(option, value).length === 1) return;
  throw new UsageError(
    `${option}: advise takes one value, and ${quote(String(value))} has several. ` +
      'Run it for each, or compare them with replay.',
  );
}

export function checkCacheCount(caches: number): void {
  if (caches <= LIMITS.adviceCaches) return;
  throw new UsageError(
    `advise takes up to ${LIMITS.adviceCaches} caches, not ${formatCount(caches)}.`,
  );
}

/** Finds every mistake that does not depend on the trace. */
export async function planAdvice(given: AdviceOptions): Promise<AdvicePlan> {
  const { caches, size, assign, warmup, evict, storage, maxObject, delay, peerRtt } = given;
  refuseList('--caches', caches);
  refuseList('--size', size);
  refuseList('--assign', assign, splitList);
  refuseList('--warmup', warmup);
  refuseList('--evict', evict);
  refuseList('--storage', storage);
  refuseList('--max-object', maxObject);

  const { seed = 1, threads, signal, chargeDetours = true } = given;
  const seeds = given.seeds ?? (expandList('--seed', seed).length > 1 ? undefined : DEFAULT_SEEDS);
  const group = { caches, size, assign, warmup, evict, storage, maxObject };
  const options = { ...group, delay, peerRtt, chargeDetours, seed, seeds, threads, signal };
  const { choices, variants, delays } = await planReplay({ ...options, policy: 'isolated' });
  if (delays.length > 1 || delays[0].values.length > 1 || delays[0].isMatrix) {
    throw new UsageError(
      `${delays[0].option}: advise takes one delay for all caches, and says at which others the ` +
        'answer changes. replay takes lists, delays per cache and matrices.',
    );
  }
  const [choice] = choices;
  const count = cacheCountOf(choice);
  checkCacheCount(count ?? 0);

  const rules = variants[0].evict.split('/');
  let noise: Noise = rules.includes('random') ? 'eviction' : 'none';
  if (choice.assign.mode === 'random' && count !== 1) noise = 'assignment';
  // Equal replays would give an interval of no width, which would read as certainty.
  const pointless = noise === 'none' && choices.length > 1;
  const asked = given.seeds !== undefined || seeds === undefined;
  const plainLru = rules.every((rule) => rule === 'lru') && variants[0].storage !== 'squid-memory';
  const twoExit = plainLru ? TWO_EXIT : [];
  const replayed = pointless ? [choice] : choices;
  const policies = DEPLOYABLE.length + twoExit.length;
  const describe = (runs: string): string =>
    `advise would make ${runs} runs, ${policies} for each seed`;
  requireWithin('runs', policies * replayed.length, describe, 'Give fewer seeds.');
  // Two more runs for each seed try twice the storage.
  checkReplaySize(sizesOf(replayed, policies + 2, 1));
  return {
    options: pointless ? { ...options, seed: choice.seed, seeds: 1 } : options,
    caches: count,
    delay: delays[0],
    noise,
    seeds: replayed.length,
    twoExit,
    warnings: pointless && asked ? ['Nothing here is random, so one seed is replayed.'] : [],
  };
}

/** The set-ups that can be ranked on this trace, and why any other cannot. */
export function candidates(
  trace: Trace,
  { options }: AdvicePlan,
): { policies: Deployable[]; warnings: string[] } {
  const withoutDigests = (reason: string): ReturnType<typeof candidates> => ({
    policies: DEPLOYABLE.filter((policy) => policy !== 'digest'),
    warnings: [`Digests are left out: ${reason}.`],
  });
  if (String(options.storage).trim() === 'squid-memory') {
    return withoutDigests('Squid builds none without a cache_dir');
  }
  if (!trace.input.fields.includes('time')) return withoutDigests('the log has no timestamps');
  const span = spanMs(trace);
  const tooShort =
    `The log spans ${formatDuration(span / 1000)} and Squid sends digests hourly, ` +
    'so they get no chance here.';
  return { policies: [...DEPLOYABLE], warnings: span < DIGEST_PERIOD_MS ? [tooShort] : [] };
}

/** A `--size` with every amount doubled, in its own unit. */
export function doubled(size: string): string {
  return size
    .split('/')
    .map(parseQuantity)
    .map((quantity) => quantity && `${2 * quantity.amount}${quantity.unit}`)
    .join('/');
}
