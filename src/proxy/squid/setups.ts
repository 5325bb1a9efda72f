// The ways to cooperate that Squid can deploy.
import { DIGEST_PERIOD } from '../../policy/built-in/digest.js';
import { formatDuration, parseDuration } from '../../support/units.js';
import { spanMs } from '../../trace/clock.js';
import type { Trace } from '../../trace/trace.js';

/** Simplest first, which is how ties are settled. */
export const DEPLOYABLE = ['isolated', 'icp', 'icp:proxy-only', 'digest', 'carp'] as const;
export type Deployable = (typeof DEPLOYABLE)[number];

const DIGEST_PERIOD_MS = parseDuration('period', DIGEST_PERIOD);

/** The set-ups that can be ranked on this trace, and why any other cannot. */
export function candidates(
  trace: Trace,
  storage: string,
): { policies: Deployable[]; warnings: string[] } {
  const withoutDigests = (reason: string): ReturnType<typeof candidates> => ({
    policies: DEPLOYABLE.filter((policy) => policy !== 'digest'),
    warnings: [`Digests are left out: ${reason}.`],
  });
  if (storage === 'squid-memory') {
    return withoutDigests('Squid builds none without a cache_dir');
  }
  if (!trace.input.fields.includes('time')) return withoutDigests('the log has no timestamps');
  const span = spanMs(trace);
  const tooShort =
    `The log spans ${formatDuration(span / 1000)} and Squid sends digests hourly, ` +
    'so they get no chance here.';
  return { policies: [...DEPLOYABLE], warnings: span < DIGEST_PERIOD_MS ? [tooShort] : [] };
}
