// Reads the options of `advise`, which describe one group of caches.
import type { PlacementOptions } from '../../parallel/options.js';
import type { Deployment } from '../../proxy/deployment.js';
import { PROXY_NAMES, type ProxyName, proxyNamed, writerOf } from '../../proxy/registry.js';
import type { PeerDelay } from '../../run/delays.js';
import { planSettings, sizesOf } from '../../run/plan.js';
import { cacheCountOf } from '../../run/scenario.js';
import {
  distinctValues,
  parseSetting,
  parseSettings,
  seedsFrom,
  type SettingOptions,
  type Settings,
} from '../../run/settings/parse.js';
import { COMPARED_SETTINGS, type Variant } from '../../run/settings/record.js';
import { checkReplaySize } from '../../run/size.js';
import { distinct } from '../../support/collections.js';
import { UsageError } from '../../support/errors.js';
import { LIMITS, requireWithin } from '../../support/limits.js';
import { flagOf } from '../../support/options.js';
import { formatCount, quote } from '../../support/text.js';
import type { Trace } from '../../trace/trace.js';

/** Each takes one value, but for `size` and `seed`. `chargeDetours` is on and `seeds` is up to 10 by default. */
export interface AdviceOptions extends SettingOptions<'advise'>, Omit<PlacementOptions, 'redis'> {}

/** What a seed changes. */
export type Noise = 'assignment' | 'eviction' | 'none';

export interface AdvicePlan {
  /** What all replays share. `size` has the sizes to choose from, if any were given. */
  settings: Settings;
  variant: Variant;
  threads?: string | number;
  /** Missing for ideal caches. */
  proxy?: ProxyName;
  deployment: Deployment;
  /** Unknown where there is one for each file. */
  caches: number | undefined;
  delay: PeerDelay;
  noise: Noise;
  /** The log is long and no seeds were asked for, so only as many are replayed as the answer needs. */
  savesSeeds: boolean;
  /** Two-exit's settings to try; none where it is not defined. */
  twoExit: string[];
  warnings: string[];
}

const DEFAULT_SEEDS = 10;
const TWO_EXIT = [0, 0.1, 0.25, 0.5, 0.75, 1].map((dup) => `two-exit:dup=${dup}`);
/** The set-ups, one cache of the total size, and the other sizes that are shown. */
const RUNS_A_SEED = 11;

/** On a shorter log, all the seeds take only a few seconds. */
export const isLong = ({ counts }: Trace): boolean => counts.requests >= 100_000;

function refuseLists(settings: Settings): void {
  for (const { name } of COMPARED_SETTINGS) {
    const texts = distinctValues<unknown>(settings[name]).map(({ text }) => text);
    if (texts.length <= 1 || name === 'size') continue;
    throw new UsageError(
      `${flagOf(name)}: advise takes one value, and ${quote(texts.join())} has several. ` +
        'Run it for each, or compare them with replay.',
    );
  }
}

function checkCacheCount(caches: number): void {
  if (caches <= LIMITS.adviceCaches) return;
  throw new UsageError(
    `advise takes up to ${LIMITS.adviceCaches} caches, not ${formatCount(caches)}.`,
  );
}

async function planUnder(program: string, given: AdviceOptions): Promise<AdvicePlan> {
  const settings = await parseSettings('advise', { ...given, proxy: program });
  refuseLists(settings);
  const [{ value: named }] = settings.proxy;
  const proxy = named === 'none' ? undefined : named;
  const { deployment } = proxyNamed(proxy ?? 'squid');
  if (given.assign === undefined) settings.assign = await parseSetting('assign', deployment.assign);
  const asked = settings.seeds.length > 0 || settings.seed.length > 1;
  if (!asked) settings.seed = seedsFrom(settings.seed[0].value, DEFAULT_SEEDS);
  settings.policy = await parseSetting('policy', 'isolated');
  settings.given.push('policy');

  const {
    groups,
    variants: [variant],
    delays,
  } = planSettings(settings, given);
  if (delays.length > 1 || delays[0].values.length > 1 || delays[0].isMatrix) {
    throw new UsageError(
      `${delays[0].option}: advise takes one delay for all caches, and says at which others the ` +
        'answer changes. replay takes lists, delays per cache and matrices.',
    );
  }
  const [caches, ...others] = distinct(groups.map(cacheCountOf));
  if (others.length > 0)
    throw new UsageError(
      '--size: the sizes to choose from must all be for the same number of caches.',
    );
  checkCacheCount(caches ?? 0);

  const rules = variant.evict.split('/');
  let noise: Noise = rules.includes('random') ? 'eviction' : 'none';
  if (['random', 'spread'].includes(groups[0].assign.text) && caches !== 1) noise = 'assignment';
  // Equal replays would give an interval of no width, which would read as certainty.
  const pointless = noise === 'none' && settings.seed.length > 1;
  if (pointless) settings.seed.length = 1;
  const plainLru = rules.every((rule) => rule === 'lru') && variant.storage !== 'squid-memory';
  const twoExit = plainLru && (proxy ?? 'squid') === 'squid' ? TWO_EXIT : [];
  const each = RUNS_A_SEED + Math.max(0, settings.size.length - 1);
  const describe = (runs: string): string =>
    `advise would make ${runs} runs or more, ${each} for each seed`;
  requireWithin('runs', each * settings.seed.length, describe, 'Give fewer seeds.');
  checkReplaySize(
    sizesOf(
      settings.seed.map(() => groups[0]),
      each + twoExit.length,
      1,
    ),
  );
  const warnings = pointless && asked ? ['Nothing here is random, so one seed is replayed.'] : [];
  return {
    settings,
    variant,
    threads: given.threads,
    proxy,
    deployment,
    caches,
    delay: delays[0],
    noise,
    savesSeeds: !asked,
    twoExit,
    warnings,
  };
}

/** Finds every mistake that does not depend on the log. Without `proxy`, any program may have written it. */
export async function checkAdviceOptions(given: AdviceOptions): Promise<AdvicePlan> {
  const programs = given.proxy === undefined ? PROXY_NAMES : [String(given.proxy)];
  return Promise.any(programs.map((program) => planUnder(program, given))).catch(
    (error: AggregateError) => {
      throw error.errors[0];
    },
  );
}

export async function planAdvice(trace: Trace, given: AdviceOptions): Promise<AdvicePlan> {
  // A command that worked on a trace file of version 1 must go on working.
  const tooOld = given.proxy === undefined && trace.exchanges === undefined;
  const plan = await planUnder(String(given.proxy ?? (tooOld ? 'none' : writerOf(trace))), given);
  plan.savesSeeds &&= isLong(trace);
  checkCacheCount(plan.caches ?? trace.input.files.length);
  if (tooOld) {
    plan.warnings.push(
      'This trace file is of version 1, so the advice is for ideal caches and may promise much more than a real proxy gives. Ingest the log again.',
    );
  }
  return plan;
}
