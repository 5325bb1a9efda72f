// Outcomes over trace time.
import { outcomeOf } from '../policy/verdict.js';
import { indices } from '../support/collections.js';
import { UsageError } from '../support/errors.js';
import { requireWithin } from '../support/limits.js';
import { parsePeriod, parseShare } from '../support/units.js';
import { requestsAt, requireTimes, spanMs } from '../trace/clock.js';
import type { Trace } from '../trace/trace.js';
import { type ByOutcome, OUTCOMES } from './outcomes.js';
import type { Measured } from './tally.js';

/** A length of time, or a share of the log's span. */
export type IntervalLength = { ms: number } | { share: number };

export interface Intervals {
  lengthMs: number;
  /** The request that follows each interval's last. */
  ends: number[];
}

/** The measured requests of one interval. */
export interface Interval {
  /** From the trace's first request to the interval's start. */
  seconds: number;
  requests: ByOutcome;
  bytes: ByOutcome;
}

function checkCount(count: number): void {
  const describe = (text: string): string => `--interval cuts the log into ${text} intervals`;
  requireWithin('intervals', count, describe, 'Give a longer one.');
}

export function parseInterval(text: string): IntervalLength {
  if (!text.endsWith('%')) return { ms: parsePeriod('--interval', text) };
  const share = parseShare('--interval', text);
  if (share === 0) throw new UsageError('--interval must be above 0.');
  checkCount(Math.ceil(1 / share - 1e-9));
  return { share };
}

function lengthInMs(trace: Trace, length: IntervalLength): number {
  return 'ms' in length ? length.ms : length.share * (spanMs(trace) || 1);
}

export function intervalCount(trace: Trace, length: IntervalLength): number {
  return Math.ceil((spanMs(trace) || 1) / lengthInMs(trace, length) - 1e-9) || 1;
}

export function intervalsOf(trace: Trace, length: IntervalLength): Intervals {
  requireTimes(trace, '--interval');
  const [lengthMs, count] = [lengthInMs(trace, length), intervalCount(trace, length)];
  checkCount(count);
  const times = indices(count - 1).map((i) => trace.timeMs[0] + (i + 1) * lengthMs);
  return { lengthMs, ends: [...requestsAt(trace, times), trace.object.length] };
}

export class Timeline {
  readonly intervals: Interval[];
  private current = 0;

  constructor(
    private readonly trace: Trace,
    private readonly layout: Measured,
    private readonly plan: Intervals,
  ) {
    const none = (): ByOutcome => ({ local: 0, peer: 0, origin: 0 });
    this.intervals = plan.ends.map((_, i) => ({
      seconds: (i * plan.lengthMs) / 1000,
      requests: none(),
      bytes: none(),
    }));
  }

  /** Counts the requests from `start` on, by their verdicts. */
  record(start: number, verdicts: Int32Array): void {
    const { cacheOf, measuredFrom } = this.layout;
    const { object, sizeBytes } = this.trace;
    const sentBytes = this.trace.http?.sentBytes;
    for (let request = start; request < start + verdicts.length; request++) {
      while (request >= this.plan.ends[this.current]) this.current++;
      if (request < measuredFrom[cacheOf[request]]) continue;
      const outcome = OUTCOMES[outcomeOf(verdicts[request - start], cacheOf[request])];
      this.intervals[this.current].requests[outcome]++;
      this.intervals[this.current].bytes[outcome] +=
        sentBytes?.[request] ?? sizeBytes[object[request]];
    }
  }
}
