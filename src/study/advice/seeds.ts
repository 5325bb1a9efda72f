// How many seeds a long log needs.
import type { ReplayResult } from '../../run/replay.js';
import { contrast } from '../../run/comparison.js';
import type { RunResult } from '../../run/result.js';
import { distinct } from '../../support/collections.js';
import { lineOf, rankAt, WORTHWHILE_GAIN } from './delays.js';
import { meanLatency } from './margins.js';
import type { AdvicePlan } from './plan.js';
import { type Replayer, type Request, under } from './replays.js';

const LEAST_SEEDS = 3;
/** A gain is known well enough to within this share of itself, or to within this many of the latency. */
const CLOSE = { ofGain: 0.2, ofLatency: 0.02 };

/** Whether the first is surely no worse than any other, to speak of, and its lead on each is known. */
function isSettled(
  runs: readonly RunResult[],
  offered: readonly string[],
  { delay }: AdvicePlan,
): boolean {
  const lines = offered.map((policy) => lineOf(policy, runs, delay));
  const [first, ...others] = rankAt(lines, delay.values[0]).map(({ policy }) =>
    under(runs, policy),
  );
  return others.every((rival) => {
    const { mean, low } = contrast(rival, first, meanLatency(rival) || 1).margin;
    if (low === null) return true;
    // Cooperation has to gain that much to come first, so the bar moves with it.
    const bar =
      WORTHWHILE_GAIN *
      (Number(rival[0].policy === 'isolated') - 1 - Number(first[0].policy === 'isolated'));
    return low > bar && mean - low <= Math.max(CLOSE.ofLatency, CLOSE.ofGain * mean);
  });
}

export async function replayUntilSettled(
  plan: AdvicePlan,
  replay: Replayer,
  request: Request,
  offered: readonly string[],
): Promise<Pick<ReplayResult, 'runs' | 'warnings'>> {
  if (!plan.savesSeeds) return replay(request);
  let { runs, warnings } = await replay({ ...request, seeds: [0, LEAST_SEEDS] });
  for (
    let done = LEAST_SEEDS;
    done < plan.settings.seed.length && !isSettled(runs, offered, plan);
    done++
  ) {
    const more = await replay({
      ...request,
      stage: `adding seed ${done + 1}`,
      seeds: [done, done + 1],
    });
    [runs, warnings] = [[...runs, ...more.runs], distinct([...warnings, ...more.warnings])];
  }
  return { runs, warnings };
}
