// Replays beside the ranking: other readings of the log, a cache that fails, and two-exit LRU.
import type { RunResult } from '../../run/result.js';
import { leastBy } from '../../support/collections.js';
import { spanMs } from '../../trace/clock.js';
import type { Trace } from '../../trace/trace.js';
import { marginOver, meanBeside, meanLatency } from './margins.js';
import type { AdvicePlan } from './plan.js';
import { FIRST_SEED, type Replayer, under } from './replays.js';
import type { Advice, AdviceFigures } from './result.js';

/** Where a log says nothing of lifetimes, the margin reaches down to what this one would give. */
const SHORT_LIFETIME = '1h';

type Shared = { policy: readonly string[]; size: string };

/** The set-ups under a pessimistic and an optimistic reading of the log. */
export async function otherReadings(
  trace: Trace,
  { variant }: AdvicePlan,
  replay: Replayer,
  settings: Shared,
  evidence: AdviceFigures['evidence'],
): Promise<RunResult[][]> {
  const request = { stage: 'finding the margins', settings, seeds: FIRST_SEED };
  if (evidence === null || !trace.input.fields.includes('time')) return [];
  if (evidence === 'none' && variant.ttlMs !== null) return [];
  if (evidence === 'none')
    return [(await replay({ ...request, settings: { ...settings, ttl: SHORT_LIFETIME } })).runs];
  return [
    (await replay({ ...request, lean: -1 })).runs,
    (await replay({ ...request, lean: 1 })).runs,
  ];
}

/**
 * By policy, the rise in requests that wait for an origin, from when the first cache fails. It is for
 * caches behind a balancer, which moves the lost cache's requests. Squid's clients choose for themselves.
 */
export async function failureCosts(
  trace: Trace,
  replay: Replayer,
  settings: Shared,
  usual: readonly RunResult[],
): Promise<Map<string, number>> {
  if (usual[0].cacheCount === 1 || (usual[0].proxy ?? 'squid') === 'squid' || spanMs(trace) === 0)
    return new Map();
  const { runs } = await replay({
    stage: 'failing a cache',
    settings: { ...settings, fail: '1@50%', interval: '50%', warmup: 0 },
    seeds: FIRST_SEED,
  });
  const { runs: whole } = await replay({
    stage: 'failing a cache',
    settings: { ...settings, interval: '50%', warmup: 0 },
    seeds: FIRST_SEED,
  });
  const late = ({ timeline }: RunResult): number => timeline?.at(-1)?.requests.origin ?? 0;
  return new Map(
    runs.flatMap((run, i) =>
      late(whole[i]) > 0 ? [[run.policy, late(run) / late(whole[i]) - 1]] : [],
    ),
  );
}

/** Under a proxy, where replays are slower, the first seed alone chooses the level. A long log tries fewer levels too. */
export async function twoExitRuns(
  { twoExit, proxy, savesSeeds }: AdvicePlan,
  replay: Replayer,
  size: string,
): Promise<RunResult[]> {
  if (twoExit.length === 0) return [];
  const request = { stage: 'trying two-exit', settings: { policy: twoExit, size } };
  if (savesSeeds) {
    const policy = twoExit.filter((_, i) => i % 2 === 1 || proxy === undefined);
    return (await replay({ ...request, settings: { policy, size }, seeds: FIRST_SEED })).runs;
  }
  if (proxy === undefined) return (await replay({ ...request, baselines: true })).runs;
  const { policy } = leastBy(
    (await replay({ ...request, seeds: FIRST_SEED })).runs,
    ({ latency }) => latency,
  );
  return (await replay({ ...request, settings: { policy: [policy], size } })).runs;
}

export function tunedTwoExit(
  all: readonly RunResult[],
  rivals: readonly RunResult[],
): Advice['twoExit'] {
  if (all.length === 0) return null;
  const best = leastBy(
    all.map(({ policy }) => under(all, policy)),
    meanLatency,
  );
  return {
    policy: best[0].policy,
    latency: meanBeside(rivals, best, ({ latency }) => latency),
    gain: marginOver(best, rivals),
  };
}
