// The choices that turn a log's lines into requests and objects.
import type { FormatOptions } from '../log/format.js';
import { parseTime } from '../log/time.js';
import { oneOf, suggestion, UsageError } from '../support/errors.js';
import { type ListOption, splitList } from '../support/lists.js';
import type { Watcher } from '../support/progress.js';
import { quote } from '../support/text.js';
import { bytesPerUnit, parseQuantity, parseShare } from '../support/units.js';

export interface RuleOptions {
  /** `cacheable` or `all`. */
  requests?: string;
  /** Addresses, subnets or names of clients that are sibling caches. */
  peer?: ListOption;
  /** What makes a client: its `address`, or its `login` name. */
  user?: string;
  /** The first time to keep, and the first time after that to leave out. */
  from?: string;
  until?: string;
  /** `largest`, or `versions`: a changed size is a new object. */
  sizeRule?: string;
  /** `largest`, `median`, or a round trip and a bandwidth such as `80ms+2MB/s`. */
  originTime?: string;
  /** Keep URLs that end in `?`. */
  keepQueries?: boolean;
  /** The share of objects to keep. */
  sample?: string | number;
}

export interface ReadOptions extends FormatOptions, RuleOptions, Watcher {
  /** The share of lines that may be malformed; 5% unless given. */
  maxMalformed?: string | number;
  /** Allow no malformed line. */
  strict?: boolean;
  /** Read a folder's subfolders too. */
  recursive?: boolean;
}

export interface TraceRules {
  requests: 'cacheable' | 'all';
  peer: string[];
  user: 'address' | 'login';
  from: number | null;
  until: number | null;
  sizeRule: 'largest' | 'versions';
  originTime: 'largest' | 'median' | { roundTripMs: number; bytesPerSecond: number };
  keepQueries: boolean;
  sample: number;
  /** @internal `largest` was asked for, and is not just the default. It changes no request. */
  largestGiven?: true;
}

function parseBound(option: string, text: string | undefined): number | null {
  if (text === undefined) return null;
  const timeMs = parseTime(text);
  if (timeMs !== undefined) return timeMs;
  throw new UsageError(
    `${option}: ${quote(text)} is not a time. Give 2026-03-01, 2026-03-01T09:00+01:00 or ` +
      'seconds since 1970. A time without a zone is UTC.',
  );
}

function parseOriginTime(text: string): TraceRules['originTime'] {
  if (text === 'largest' || text === 'median') return text;
  const [trip, rate] = (/^(.+)\+(.+)\/s$/.exec(text)?.slice(1) ?? []).map(parseQuantity);
  const bytesPerSecond = rate === undefined ? 0 : rate.amount * (bytesPerUnit(rate.unit) ?? 0);
  // Mb/s would be bits.
  if (trip?.unit === 'ms' && bytesPerSecond > 0 && !text.endsWith('b/s')) {
    return { roundTripMs: trip.amount, bytesPerSecond };
  }
  throw new UsageError(
    `--origin-time: ${quote(text)} is not largest, median, or a round trip and bytes a second, ` +
      `as in 80ms+2MB/s.${suggestion(text, ['largest', 'median'])}`,
  );
}

export function parseRules(options: RuleOptions): TraceRules {
  const rules: TraceRules = {
    requests: oneOf('--requests', options.requests ?? 'cacheable', ['cacheable', 'all']),
    peer: String(options.peer ?? '') === '' ? [] : splitList('--peer', options.peer ?? '').sort(),
    user: oneOf('--user', options.user ?? 'address', ['address', 'login']),
    from: parseBound('--from', options.from),
    until: parseBound('--until', options.until),
    sizeRule: oneOf('--size-rule', options.sizeRule ?? 'largest', ['largest', 'versions']),
    originTime: parseOriginTime(options.originTime ?? 'largest'),
    keepQueries: options.keepQueries ?? false,
    sample: parseShare('--sample', String(options.sample ?? 1)),
  };
  if (options.originTime === 'largest') rules.largestGiven = true;
  if (rules.sample === 0) throw new UsageError('--sample 0 would keep nothing.');
  if ((rules.from ?? -Infinity) >= (rules.until ?? Infinity)) {
    throw new UsageError('--from must be earlier than --until.');
  }
  return rules;
}

/** Whether a rule looks at each request's own size or time, which must then be kept. */
export function needsExchanges(rules: TraceRules): boolean {
  return rules.sizeRule === 'versions' || rules.originTime === 'median';
}

/** The options that give these rules, but for `peer` and defaults that were not asked for. */
export function optionsOf(
  rules: Omit<TraceRules, 'peer'>,
): Record<string, string | number | boolean> {
  const { requests, user, from, until, sizeRule, originTime, keepQueries, sample } = rules;
  const iso = (ms: number | null): string | null =>
    ms === null ? null : new Date(ms).toISOString();
  const written = {
    ...{ requests, user, from: iso(from), until: iso(until), sizeRule },
    originTime:
      typeof originTime === 'string'
        ? originTime
        : `${originTime.roundTripMs}ms+${originTime.bytesPerSecond}B/s`,
    ...{ keepQueries, sample },
  };
  const usual: Partial<TraceRules> = parseRules({});
  if (rules.largestGiven) delete usual.originTime;
  return Object.fromEntries(
    Object.entries(written).flatMap(([key, value]) =>
      value === null || value === usual[key as keyof TraceRules] ? [] : [[key, value]],
    ),
  );
}
