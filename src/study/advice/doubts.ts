// The reasons for which a log cannot answer, and what log would.
import type { Findings } from '../../proxy/learn/findings.js';
import { proxyNamed } from '../../proxy/registry.js';
import { totalOf } from '../../replay/metrics.js';
import type { RunResult } from '../../run/result.js';
import { formatCount, formatPercent, formatShare, plural } from '../../support/text.js';
import { formatBytes, formatDuration } from '../../support/units.js';
import { spanMs } from '../../trace/clock.js';
import type { Trace } from '../../trace/trace.js';
import { neverFilled } from './sizing.js';
import type { Trust } from './trust.js';

export interface Doubt {
  reason:
    'few-requests' | 'few-repeats' | 'one-client' | 'short-span' | 'far-from-log' | 'small-sample';
  /** Both are sentences. */
  why: string;
  remedy: string;
}

/** With fewer, chance alone moves a hit ratio by over 4 points, or the number of hits by a fifth. */
const LEAST = { requests: 500, repeats: 100 };
/** The share of first requests in a log's last quarter is what a longer log could still turn into hits. */
const GROWING = 0.1;
/** A gap is too wide from this share of the logged hits on, kept between these shares of all requests. */
const FAR = { share: 0.25, least: 0.05, most: 0.1 };

/** The share of the requests in the last quarter of a log that are for objects not seen before. */
export function lateNewShare({ object, counts }: Trace): number {
  const seen = new Uint8Array(counts.objects);
  const from = Math.floor(0.75 * object.length);
  let unseen = 0;
  for (let i = 0; i < object.length; i++) {
    if (i >= from && seen[object[i]] === 0) unseen++;
    seen[object[i]] = 1;
  }
  return unseen / (object.length - from);
}

export const isGrowing = (trace: Trace): boolean => lateNewShare(trace) >= GROWING;

interface Basis {
  trust: Trust | null;
  evidence: Findings['evidence'] | null;
  /** The runs of the set-up that came first. */
  best: readonly RunResult[];
}

/** `alone` are the runs of caches that stand alone. */
export function doubtsOf(
  trace: Trace,
  alone: readonly RunResult[],
  { trust, evidence, best }: Basis,
): Doubt[] {
  const { counts, input } = trace;
  const [run] = alone;
  const doubts: Doubt[] = [];
  const requests = totalOf(run.requests);
  const marginS =
    run.proxy && run.cacheCount > 1 ? proxyNamed(run.proxy).rules(run).queryMarginS : 0;
  const repeats = counts.requests - counts.objects;
  const longer = `Use a log of a day or more, with tens of thousands of requests${input.rules.sample < 1 ? ', or a larger --sample' : ''}.`;
  if (requests < LEAST.requests) {
    const why = `It has only ${plural(requests, 'request')} to measure, and at least ${LEAST.requests} are needed.`;
    doubts.push({ reason: 'few-requests', why, remedy: longer });
  } else if (repeats < LEAST.repeats) {
    const why = `Only ${formatCount(repeats)} of its requests repeat an earlier one, and at least ${LEAST.repeats} must.`;
    doubts.push({ reason: 'few-repeats', why, remedy: longer });
  } else if (
    evidence === 'tags' &&
    input.fields.includes('time') &&
    spanMs(trace) < 1000 * marginS
  ) {
    const why = `It spans under ${marginS} s, so it cannot show which copies stay fresh long enough to be shared.`;
    doubts.push({ reason: 'short-span', why, remedy: longer });
  } else if (neverFilled(alone) && run.storedBytes > 0 && isGrowing(trace)) {
    const span = input.fields.includes('time')
      ? `In its ${formatDuration(spanMs(trace) / 1000)} the`
      : 'The';
    const fullest =
      Math.max(...run.caches.map(({ storedBytes }) => storedBytes)) / input.rules.sample;
    doubts.push({
      reason: 'short-span',
      why: `${span} caches never fill, yet ${formatPercent(lateNewShare(trace))} of its last requests are for new objects.`,
      remedy: `Use a log that is long enough to fill them, or a --size below ${formatBytes(fullest)}.`,
    });
  }
  if (
    doubts.length === 0 &&
    [alone, best].some((runs) => runs.every(({ sampling }) => sampling?.latency === null))
  ) {
    doubts.push({
      reason: 'small-sample',
      why: `A ${formatShare(input.rules.sample)} sample of it is too small to estimate the wait, since a few objects decide that.`,
      remedy: 'Take a larger --sample, or none.',
    });
  }
  const busy = ({ caches }: RunResult): number =>
    caches.filter((cache) => totalOf(cache.requests) > 0).length;
  if (run.cacheCount > 1 && counts.clients === 1 && alone.every((each) => busy(each) === 1)) {
    doubts.push({
      reason: 'one-client',
      why: 'All its requests come from one client, so it cannot show what clients share.',
      remedy: "Use a log with the users' own addresses or, with --user login, their names.",
    });
  }
  const gap = trust === null ? 0 : Math.abs(trust.replayedHits - trust.loggedHits);
  if (
    trust !== null &&
    doubts.length === 0 &&
    gap > Math.min(FAR.most, Math.max(FAR.least, FAR.share * trust.loggedHits))
  ) {
    doubts.push({
      reason: 'far-from-log',
      why: `The proxy logged ${formatPercent(trust.loggedHits)} hits, but a replay of that proxy gives ${formatPercent(trust.replayedHits)}.`,
      remedy:
        trust.replayedHits < trust.loggedHits
          ? 'Its cache may have been filled before the log began. Use a log that starts earlier.'
          : 'Give a file for each proxy if this log joins several, or use a proxy with default caching rules.',
    });
  }
  return doubts;
}
