// What was learnt from a log and what could not be, for people to read.
import { formatShare, plural, someOf } from '../../support/text.js';
import { formatDuration } from '../../support/units.js';
import type { CachingHeader } from '../../trace/exchanges.js';
import { NEVER_STALE, REQUEST } from '../../trace/http.js';
import { DEFAULTS, type ProxySettings } from '../settings.js';
import type { Stated } from './headers.js';
import { type History, KIND } from './history.js';
import { knownStorable, type ObjectsFit, type Settled } from './objects.js';
import type { ProxyReading } from './reading.js';

/** What the log itself shows, whichever way the estimates lean. */
export interface LogFindings {
  /** The best that the log has for telling what may be stored. */
  evidence: 'headers' | 'tags' | 'none';
  hasTimes: boolean;
  /** The files whose tags were not used, because they show no hit at all. */
  filesWithoutHits: string[];
  /** The caching headers that the log has, and those that it lacks and that would help. */
  headers: { logged: CachingHeader[]; wanted: CachingHeader[] };
  /** The part of a logged size that is taken as headers, and by how much that may vary. */
  headerBytes: { usual: number; noise: number };
  /** Counts. `aborted` includes transfers that only their size shows to have been cut short. */
  requests: Record<
    'all' | 'changed' | 'notModified' | 'ranges' | 'aborted' | 'reloads' | 'forcedRevalidations',
    number
  >;
}

export interface Findings extends LogFindings {
  /** Shares of all objects, and of all requests. */
  uncacheable: { objects: number; requests: number };
  /** How many objects were judged in each way. Without evidence they are `assumed` storable. */
  cacheability: Record<'fromHeaders' | 'fromLog' | 'drawn' | 'assumed', number>;
  lifetimes: {
    /**
     * Counts of storable objects. A `bounded` lifetime was drawn between the object's own hits and
     * revalidations, and an `assumed` one never ends.
     */
    objects: Record<'fromHeaders' | 'bounded' | 'drawn' | 'assumed', number>;
    /** Shares of all requests. With the uncacheable ones they add up to 1. */
    requests: Record<(typeof SPANS)[number][0], number>;
    /** The longest lifetime that the tags can show, or null if they show none. */
    longestShownS: number | null;
  };
}

/** Each takes the lifetimes below its number of seconds that those before it leave. */
const SPANS = [
  ['alwaysRevalidated', 1],
  ['underMinute', 60],
  ['underHour', 3600],
  ['underDay', 86_400],
  ['longerOrNever', Infinity],
] as const;

export function logFindings(
  history: History,
  stated: Stated,
  reading: ProxyReading,
  headerBytes: LogFindings['headerBytes'],
): LogFindings {
  const { trace, status, kind, facts, hasTags, hasTimes } = history;
  const logged = [...history.exchanges.loggedHeaders];
  const requests = {
    ...{ all: status.length, changed: 0, notModified: 0, ranges: 0, aborted: 0 },
    ...{ reloads: 0, forcedRevalidations: 0 },
  };
  for (let at = 0; at < status.length; at++) {
    if (facts[at] & REQUEST.changed) requests.changed++;
    if (status[at] === 304) requests.notModified++;
    if (status[at] === 206) requests.ranges++;
    if (kind[at] & KIND.cut) requests.aborted++;
    if (facts[at] & REQUEST.reload) requests.reloads++;
    if (facts[at] & REQUEST.revalidate) requests.forcedRevalidations++;
  }
  return {
    evidence: [0, 1].some((said) => stated.storable.includes(said))
      ? 'headers'
      : hasTags
        ? 'tags'
        : 'none',
    hasTimes,
    filesWithoutHits: history.notCaching.map((file) => trace.input.files[file].path),
    headers: { logged, wanted: reading.usefulHeaders.filter((name) => !logged.includes(name)) },
    headerBytes,
    requests,
  };
}

export function findingsOf(
  log: LogFindings,
  fit: ObjectsFit,
  { storable, lifetimeS }: Settled,
): Findings {
  const { stated, leastS, mostS, requests } = fit;
  let longestS = -1;
  for (let object = 0; log.hasTimes && object < storable.length; object++) {
    if (mostS[object] < NEVER_STALE) longestS = Math.max(longestS, mostS[object]);
    else if (leastS[object] > 0) longestS = Math.max(longestS, leastS[object]);
  }

  const uncacheable = { objects: 0, requests: 0 };
  const cacheability = { fromHeaders: 0, fromLog: 0, drawn: 0, assumed: 0 };
  const objects = { fromHeaders: 0, bounded: 0, drawn: 0, assumed: 0 };
  const bySpan = SPANS.map(() => 0);
  for (let object = 0; object < storable.length; object++) {
    if (stated.storable[object] === storable[object]) cacheability.fromHeaders++;
    else if (knownStorable(fit, object) >= 0) cacheability.fromLog++;
    else if (log.evidence === 'none') cacheability.assumed++;
    else cacheability.drawn++;
    if (!storable[object]) {
      uncacheable.objects++;
      uncacheable.requests += requests[object];
      continue;
    }
    if (log.hasTimes && !Number.isNaN(stated.lifetimeS[object])) objects.fromHeaders++;
    else if (longestS < 0) objects.assumed++;
    else if (leastS[object] > 0 || mostS[object] < NEVER_STALE) objects.bounded++;
    else objects.drawn++;
    let span = 0;
    while (lifetimeS[object] >= SPANS[span][1]) span++;
    bySpan[span] += requests[object];
  }

  const ofRequests = (count: number): number => count / Math.max(1, log.requests.all);
  const shares = Object.fromEntries(SPANS.map(([name], span) => [name, ofRequests(bySpan[span])]));
  return {
    ...log,
    uncacheable: {
      objects: uncacheable.objects / Math.max(1, storable.length),
      requests: ofRequests(uncacheable.requests),
    },
    cacheability,
    lifetimes: {
      objects,
      requests: shares as Findings['lifetimes']['requests'],
      longestShownS: longestS < 0 ? null : longestS,
    },
  };
}

function lifetimeWarning({ evidence, lifetimes, headers }: Findings): string | undefined {
  const { fromHeaders, bounded, drawn, assumed } = lifetimes.objects;
  const open = bounded + drawn + assumed;
  if (open === 0) return undefined;
  const share = formatShare(open / (open + fromHeaders));
  const cause =
    evidence === 'tags'
      ? 'The log has no Cache-Control header, so what can be cached, and for how long, is ' +
        'estimated from its result tags.'
      : `The logged headers give no lifetime for ${share} of the cacheable objects.`;
  const effect =
    lifetimes.longestShownS === null
      ? 'Nothing in the log shows how long those stay fresh, so they never go stale, and hits may ' +
        'be too high.'
      : `The tags cannot show a lifetime above ${formatDuration(lifetimes.longestShownS)}, so an ` +
        'object that stays fresh for longer is taken to stay fresh for ever.';
  const help =
    headers.wanted.length === 0
      ? ''
      : ' coopcache inspect prints a log format that would tell more.';
  return `${cause} ${effect}${help}`;
}

/** What could not be known. */
export function findingsWarnings(
  findings: Findings,
  settings: ProxySettings & { ttlMs?: number | null } = {},
): string[] {
  const { evidence, filesWithoutHits, hasTimes } = findings;
  const warnings: string[] = [];
  if (filesWithoutHits.length > 0) {
    warnings.push(
      `The result tags of ${plural(filesWithoutHits.length, 'file')} show no hit at all ` +
        `(${someOf(filesWithoutHits, 3)}). The proxy may not have been caching, so they are not ` +
        'taken as evidence of what can be cached.',
    );
  }
  if (typeof settings.ttlMs === 'number') {
    if (evidence === 'none') {
      warnings.push(
        'The log does not show what can be cached, so everything is, for the --ttl that you gave. A real proxy may serve much less.',
      );
    }
  } else if (evidence === 'none') {
    warnings.push(
      'The log has neither usable result tags nor a Cache-Control header, so every object is ' +
        'taken to be cacheable and never to go stale. The hit ratio is an upper bound: a real ' +
        `proxy may serve much less.${hasTimes ? ' You can give a lifetime with --ttl.' : ''}`,
    );
  } else if (!hasTimes) {
    warnings.push('The log has no timestamps, so nothing goes stale, and hits may be too high.');
  } else {
    const warning = lifetimeWarning(findings);
    if (warning !== undefined) warnings.push(warning);
  }
  const flags = { cacheValidMs: '--cache-valid', defaultTtlMs: '--default-ttl' };
  for (const key of ['cacheValidMs', 'defaultTtlMs'] as const) {
    const isSet = (settings[key] ?? DEFAULTS[key]) !== DEFAULTS[key];
    if (!isSet || findings.headers.logged.includes('cache-control')) continue;
    warnings.push(
      `${flags[key]} has no effect here. It is for replies that state no lifetime, and a log ` +
        'without Cache-Control does not show which those are.',
    );
  }
  return warnings;
}
