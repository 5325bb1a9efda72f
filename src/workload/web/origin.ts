// The objects of web-like traffic, and what their origin answers. An object follows from the seed
// and its rank, and an answer from the object and the time, so nothing is stored and the order of
// calls does not matter. Times are milliseconds since the traffic began.
import { Random, scramble } from '../../support/random.js';
import { lognormal } from '../streams.js';
import type { WebShape } from './shape.js';

const YEAR_SECONDS = 365 * 86_400;
const SIZE_SPREAD = 1.3;
const SMALLEST_DOWNLOAD_BYTES = 256 * 1024;
const LARGEST_DOWNLOAD_BYTES = 12 * 2 ** 20;
/** A version is larger than the object's least size by up to this share. */
const SIZE_CHANGE = 0.1;
const MEDIAN_WAIT_MS = 70;
const WAIT_SPREAD = { betweenObjects: 0.7, betweenFetches: 0.3 };
const BYTES_PER_MS = 8000;
/** Objects take the random streams from here up, one each. */
const FIRST_STREAM = 2 ** 20;

/** The cacheable objects that are not long-lived. A kind that is listed twice is twice as common. */
const EXPIRING = [
  'short-lived',
  'short-lived',
  'changing',
  'changing',
  'heuristic',
  'expires',
  'no-cache',
] as const;

export type WebKind = (typeof EXPIRING)[number] | 'long-lived' | 'private' | 'no-store';

export interface WebObject {
  /** These tell neither the rank nor the kind, so a log does not give them away. */
  id: number;
  path: string;
  kind: WebKind;
  /** The size of every version lies between these. */
  leastBytes: number;
  mostBytes: number;
  /** What `max-age` or `Expires` grants, for the kinds that send one. */
  lifetimeSeconds: number;
  /** How long before the start it last changed. HTTP's dates have only whole seconds. */
  ageSeconds: number;
  /** The time between changes, which is infinite if there are none. */
  periodSeconds: number;
  medianWaitMs: number;
  /** The seed of what differs between versions and between fetches. */
  seed: number;
}

/** Both ends are included, as in HTTP. */
export interface ByteRange {
  first: number;
  last: number;
}

export interface Validators {
  etag?: string;
  lastModifiedMs?: number;
}

/** What sets a request apart from a plain GET. */
export interface Conditions {
  /** The copy that the asker has: `If-None-Match` and `If-Modified-Since`. */
  copy?: Validators;
  /** It must lie within the object's `leastBytes`. */
  range?: ByteRange;
}

export interface WebVersion extends Validators {
  lastModifiedMs: number;
  sizeBytes: number;
}

export interface WebAnswer extends WebVersion {
  status: 200 | 206 | 304;
  bodyBytes: number;
  cacheControl?: string;
  dateMs: number;
  expiresMs?: number;
  /** From the request to the headers, and from the headers to the last byte. */
  waitMs: number;
  transferMs: number;
}

function drawKind({ uncacheable, longLived }: WebShape, random: Random): WebKind {
  if (random.next() < uncacheable) return random.next() < 0.5 ? 'private' : 'no-store';
  return random.next() < longLived ? 'long-lived' : EXPIRING[random.below(EXPIRING.length)];
}

/** Ordinary objects are lognormal, and downloads follow Pareto's law with exponent 1. */
function drawSize({ large, medianSize }: WebShape, random: Random): number {
  if (random.next() >= large) return Math.ceil(medianSize * lognormal(SIZE_SPREAD, random));
  const bytes = Math.ceil(SMALLEST_DOWNLOAD_BYTES / (1 - random.next()));
  return Math.min(bytes, LARGEST_DOWNLOAD_BYTES);
}

function drawHistory(
  kind: WebKind,
  lifetimeSeconds: number,
  random: Random,
): Pick<WebObject, 'ageSeconds' | 'periodSeconds'> {
  if (kind === 'changing' || kind === 'no-store' || (kind === 'no-cache' && random.next() < 0.5)) {
    const periodSeconds = Math.ceil(lifetimeSeconds * (0.5 + 2 * random.next()));
    return { ageSeconds: random.below(periodSeconds), periodSeconds };
  }
  // Caches grant a heuristic object a tenth or a fifth of its age, so it must be young to expire.
  const ageSeconds = kind === 'heuristic' ? 10 * lifetimeSeconds : random.below(YEAR_SECONDS);
  return { ageSeconds, periodSeconds: Infinity };
}

/** Rank 0 is the most popular. */
export function webObject(shape: WebShape, rank: number): WebObject {
  const random = new Random(shape.seed, FIRST_STREAM + rank);
  const seed = random.below(2 ** 32);
  const leastBytes = drawSize(shape, random);
  const medianWaitMs = MEDIAN_WAIT_MS * lognormal(WAIT_SPREAD.betweenObjects, random);
  const shortLifetime = Math.ceil(shape.lifetime * lognormal(1, random));
  const kind = drawKind(shape, random);
  const lifetimeSeconds = kind === 'long-lived' ? YEAR_SECONDS : shortLifetime;
  const id = scramble(rank + 1);
  return {
    id,
    path: `/o/${id.toString(36)}`,
    kind,
    leastBytes,
    mostBytes: Math.floor(leastBytes * (1 + SIZE_CHANGE)),
    lifetimeSeconds,
    ...drawHistory(kind, lifetimeSeconds, random),
    medianWaitMs,
    seed,
  };
}

/** The time may be before the start. */
export function versionAt(object: WebObject, timeMs: number): WebVersion {
  const { kind, leastBytes, mostBytes, ageSeconds, periodSeconds, seed } = object;
  const changes =
    periodSeconds === Infinity ? 0 : Math.floor((timeMs / 1000 + ageSeconds) / periodSeconds);
  return {
    etag: kind === 'heuristic' ? undefined : `"${seed.toString(36)}.${changes}"`,
    lastModifiedMs: 1000 * ((changes === 0 ? 0 : changes * periodSeconds) - ageSeconds),
    sizeBytes: leastBytes + (scramble(seed + changes) % (mostBytes - leastBytes + 1)),
  };
}

function cacheControlOf({ kind, lifetimeSeconds }: WebObject): string | undefined {
  switch (kind) {
    case 'long-lived':
      return `public, max-age=${lifetimeSeconds}`;
    case 'short-lived':
    case 'changing':
      return `max-age=${lifetimeSeconds}`;
    case 'private':
      return `private, max-age=${lifetimeSeconds}`;
    case 'no-cache':
    case 'no-store':
      return kind;
    case 'heuristic':
    case 'expires':
      return undefined;
  }
}

/** `If-None-Match` overrides `If-Modified-Since`, as HTTP requires. */
function isCurrent(copy: Validators, version: WebVersion): boolean {
  if (copy.etag !== undefined) return copy.etag === version.etag;
  return copy.lastModifiedMs !== undefined && copy.lastModifiedMs >= version.lastModifiedMs;
}

/** What any server that has this version sends. */
export function replyTo(
  version: WebVersion,
  { copy, range }: Conditions,
): Pick<WebAnswer, 'status' | 'bodyBytes'> {
  if (copy && isCurrent(copy, version)) return { status: 304, bodyBytes: 0 };
  if (range) return { status: 206, bodyBytes: range.last - range.first + 1 };
  return { status: 200, bodyBytes: version.sizeBytes };
}

/** The answer to a request that reaches the origin at `timeMs`. */
export function webAnswer(
  object: WebObject,
  timeMs: number,
  conditions: Conditions = {},
): WebAnswer {
  const version = versionAt(object, timeMs);
  const { status, bodyBytes } = replyTo(version, conditions);
  const jitter = lognormal(WAIT_SPREAD.betweenFetches, new Random(object.seed, Math.floor(timeMs)));
  const waitMs = Math.ceil(object.medianWaitMs * jitter);
  const dateMs = 1000 * Math.floor((timeMs + waitMs) / 1000);
  return {
    ...version,
    status,
    bodyBytes,
    cacheControl: cacheControlOf(object),
    dateMs,
    expiresMs: object.kind === 'expires' ? dateMs + 1000 * object.lifetimeSeconds : undefined,
    waitMs,
    transferMs: Math.floor(bodyBytes / BYTES_PER_MS),
  };
}
