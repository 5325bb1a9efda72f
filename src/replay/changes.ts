// Caches that fail, leave or join during a replay.
import { parseTime } from '../log/time.js';
import type { CacheState } from '../policy/network.js';
import { indices } from '../support/collections.js';
import { toShared } from '../support/columns.js';
import { DataError, UsageError } from '../support/errors.js';
import { scramble } from '../support/random.js';
import { plural, quote } from '../support/text.js';
import { canonicalDuration, formatDuration, parseDuration, parseShare } from '../support/units.js';
import { requestsAt, requireTimes, spanMs } from '../trace/clock.js';
import type { Trace } from '../trace/trace.js';

const STATES: Record<string, CacheState> = {
  '--fail': 'failed',
  '--leave': 'absent',
  '--join': 'up',
};

export type When = { afterMs: number } | { share: number } | { timeMs: number };

export interface WrittenChange {
  text: string;
  cache: number;
  state: CacheState;
  when: When;
}

export interface Change {
  /** It takes effect just before this request. */
  request: number;
  cache: number;
  state: CacheState;
}

export interface Schedule {
  /** By cache, at the start. */
  states: CacheState[];
  changes: Change[];
}

export function afterStartMs(when: When, startMs: number, span: number): number {
  return 'share' in when
    ? when.share * span
    : 'afterMs' in when
      ? when.afterMs
      : when.timeMs - startMs;
}

export function parseWhen(option: string, text: string): When {
  if (text.endsWith('%')) return { share: parseShare(option, text) };
  // A bare number is seconds since 1970 if it is as large as one.
  const timeMs = /^\d{4}-|^\d{9}/.test(text) ? parseTime(text) : undefined;
  return timeMs === undefined ? { afterMs: parseDuration(option, text) } : { timeMs };
}

export function parseChange(flag: string, item: string): WrittenChange {
  const [, cache, when] = /^([1-9]\d*)@(.+)$/.exec(item) ?? [];
  if (when === undefined) {
    throw new UsageError(
      `${flag}: ${quote(item)} should be a cache and a time, as in 2@6h, 2@50% or 2@2026-03-01T09:00.`,
    );
  }
  return {
    text: `${flag} ${item}`,
    cache: Number(cache) - 1,
    state: STATES[flag],
    when: parseWhen(flag, when),
  };
}

/** A run's changes are stored as one text, such as `--fail 2@6h --join 2@7h`. */
const splitChanges = (text: string): string[] =>
  text.split(/ (?=--(?:fail|leave|join|distance) \d+@)/);

export function changeOptions(text: string): [name: string, text: string][] {
  return splitChanges(text).map((change) => {
    const [, name, item] = /^--(\w+) (.*?)(?: \(SHA-256 \w+\))?$/s.exec(change) ?? [];
    return [name, item];
  });
}

/** Times after the start are written in the largest unit that they fill. */
export function canonicalChanges(text: string): string {
  const canonical = splitChanges(text).map((change) => {
    const [, flag, item] = /^(--(?:fail|leave|join)) (.*)$/s.exec(change) ?? [];
    if (flag === undefined) return change;
    const { cache, when } = parseChange(flag, item);
    return 'afterMs' in when ? `${flag} ${cache + 1}@${canonicalDuration(when.afterMs)}` : change;
  });
  return canonical.join(' ');
}

export function checkChanges(
  written: readonly { text: string; cache: number }[],
  caches: number,
): void {
  const beyond = written.find(({ cache }) => cache >= caches);
  if (beyond)
    throw new UsageError(
      `${beyond.text} names a cache beyond the ${plural(caches, 'cache')} asked for.`,
    );
}

export function schedule(
  trace: Trace,
  written: readonly WrittenChange[],
  caches: number,
): Schedule {
  const states = new Array<CacheState>(caches).fill('up');
  if (written.length === 0) return { states, changes: [] };
  requireTimes(trace, written[0].text);
  const [startMs, span] = [trace.timeMs[0], spanMs(trace)];
  const timed = written
    .map((change) => {
      const { when, text } = change;
      const afterMs = afterStartMs(when, startMs, span);
      if (afterMs >= 0 && afterMs <= span) return { ...change, timeMs: startMs + afterMs };
      throw new DataError(
        `${text} lies outside the log, which starts at ${new Date(startMs).toISOString()} and spans ${formatDuration(span / 1000)}.`,
      );
    })
    .sort((a, b) => a.timeMs - b.timeMs);

  const latest: (CacheState | undefined)[] = [];
  for (const { text, cache, state } of timed) {
    if (latest[cache] === undefined && state === 'up') states[cache] = 'absent';
    if (latest[cache] === state || (latest[cache] === 'absent' && state === 'failed')) {
      throw new UsageError(`${text}: the cache is already ${latest[cache]} by then.`);
    }
    latest[cache] = state;
  }
  const requests = requestsAt(
    trace,
    timed.map(({ timeMs }) => timeMs),
  );
  return {
    states,
    changes: timed.map(({ cache, state }, i) => ({ request: requests[i], cache, state })),
  };
}

/**
 * While a cache is down, each of its clients uses one of the caches that are up, if any is.
 * Requests that are `spread` move one by one.
 */
export function failOver(
  trace: Trace,
  assigned: Uint16Array,
  plan: Schedule,
  spread = false,
): Uint16Array {
  if (plan.changes.length === 0) return assigned;
  const cacheOf = toShared(Uint16Array, assigned);
  const states = [...plan.states];
  let request = 0;
  for (const change of [...plan.changes, undefined]) {
    const up = indices(states.length).filter((cache) => states[cache] === 'up');
    for (const end = change?.request ?? cacheOf.length; request < end; request++) {
      if (states[cacheOf[request]] === 'up' || up.length === 0) continue;
      const client = trace.counts.clients > 0 && !spread ? trace.client[request] : request;
      cacheOf[request] = up[scramble(client) % up.length];
    }
    if (change !== undefined) states[change.cache] = change.state;
  }
  return cacheOf;
}
