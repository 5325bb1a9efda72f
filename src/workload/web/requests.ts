// Web-like traffic: what clients ask for, and when. Arrivals are Poisson and never wait for a reply,
// so requests overlap. Nothing here depends on a cache, so one seed gives every set-up the same
// requests. origin.ts has the answers.
import { Random } from '../../support/random.js';
import { type Conditions, versionAt, webAnswer, webObject, type WebObject } from './origin.js';
import type { WebShape } from './shape.js';

/** It divides evenly among one to six caches. */
export const WEB_CLIENTS = 60;
/** Ranges and aborts belong to large objects, so each takes the largest of this many draws. */
const DRAWS_FOR_LARGE = 6;

export interface WebRequest extends Conditions {
  /** When it begins, in whole milliseconds since the traffic began. */
  timeMs: number;
  /** Counted from 0. */
  client: number;
  object: WebObject;
  /** The client hangs up if the reply is not complete by then. */
  abortAfterMs?: number;
}

/**
 * Zipf-like ranks without a table: x has a density in proportion to x^−skew between 1 and
 * objects + 1, and the rank is its whole part, counted from 0.
 */
function drawRank({ objects, skew }: WebShape, random: Random): number {
  const power = 1 - skew;
  const span = Math.log(objects + 1);
  const share = random.next();
  const logX = power === 0 ? share * span : Math.log1p(share * Math.expm1(power * span)) / power;
  return Math.min(objects, Math.floor(Math.exp(logX))) - 1;
}

function drawObject(shape: WebShape, random: Random, draws = 1): WebObject {
  return Array.from({ length: draws }, () => webObject(shape, drawRank(shape, random))).reduce(
    (largest, object) => (object.leastBytes > largest.leastBytes ? object : largest),
  );
}

function drawRequest(
  shape: WebShape,
  timeMs: number,
  random: Random,
): Omit<WebRequest, 'timeMs' | 'client'> {
  const draw = random.next();
  if (draw < shape.ranges) {
    const object = drawObject(shape, random, DRAWS_FOR_LARGE);
    const first = random.next() < 0.25 ? 0 : random.below(object.leastBytes);
    return { object, range: { first, last: first + random.below(object.leastBytes - first) } };
  }
  if (draw < shape.ranges + shape.aborts) {
    const object = drawObject(shape, random, DRAWS_FOR_LARGE);
    const { waitMs, transferMs } = webAnswer(object, timeMs);
    return { object, abortAfterMs: 1 + random.below(waitMs + transferMs) };
  }
  const object = drawObject(shape, random);
  // A client has no copy of what it was told not to store.
  if (draw >= shape.ranges + shape.aborts + shape.conditional || object.kind === 'no-store') {
    return { object };
  }
  const copyAgeMs = -1000 * shape.lifetime * Math.log(1 - random.next());
  const { etag, lastModifiedMs } = versionAt(object, timeMs - copyAgeMs);
  return { object, copy: { etag, lastModifiedMs } };
}

/** The requests, in the order in which they begin. */
export function* webRequests(shape: WebShape, clients = WEB_CLIENTS): Iterable<WebRequest> {
  const random = new Random(shape.seed);
  let seconds = 0;
  for (let i = 0; i < shape.requests; i++) {
    seconds -= Math.log(1 - random.next()) / shape.rate;
    const timeMs = Math.floor(1000 * seconds);
    yield { timeMs, client: random.below(clients), ...drawRequest(shape, timeMs, random) };
  }
}
