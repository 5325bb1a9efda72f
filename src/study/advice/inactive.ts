// Whether nginx's `inactive` holds the caches back. Where it does, no size makes up for it.
import { formatShare } from '../../support/text.js';
import { canonicalDuration, DAY_MS } from '../../support/units.js';
import { spanMs } from '../../trace/clock.js';
import type { Trace } from '../../trace/trace.js';
import { WORTHWHILE_GAIN } from './delays.js';
import type { AdvicePlan } from './plan.js';
import { FIRST_SEED, type Replayer, type Request } from './replays.js';

const LONGER_MS = [DAY_MS, 30 * DAY_MS];

/** `settings` has the best set-up at the largest size, since a small cache hides the loss. */
export async function inactiveWarnings(
  trace: Trace,
  { variant: { inactiveMs = Infinity } }: AdvicePlan,
  replay: Replayer,
  settings: Request['settings'],
): Promise<string[]> {
  const longerMs = LONGER_MS.find((ms) => ms > inactiveMs);
  if (longerMs === undefined || spanMs(trace) <= inactiveMs) return [];
  const [now, longer] = [inactiveMs, longerMs].map(canonicalDuration);
  const { runs } = await replay({
    stage: 'trying a longer inactive',
    settings: { ...settings, inactive: [now, longer] },
    seeds: FIRST_SEED,
  });
  const gain = 1 - runs[1].latency / runs[0].latency;
  if (!(gain >= WORTHWHILE_GAIN)) return [];
  return [
    `nginx deletes a copy that nobody requests for ${now}, which limits these caches. With --inactive ${longer}, waits would be up to ${formatShare(gain)} shorter. Run advise again with that, since the best size may change too.`,
  ];
}
