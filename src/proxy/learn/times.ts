// How long the origin takes over each object.
import { sharedColumn } from '../../support/columns.js';
import { Distribution } from '../../support/distribution.js';
import { type History, isWholeFetch } from './history.js';

export interface Times {
  originTimeMs: Uint32Array;
  answerMs: Uint32Array;
}

/** The median over the log's whole fetches, or undefined if there are none. */
function medianFetch(
  history: History,
  msOf: (request: number, object: number) => number,
): number | undefined {
  const { objects, first } = history;
  const times = new Uint32Array(first[objects]);
  let count = 0;
  for (let object = 0; object < objects; object++) {
    for (let at = first[object]; at < first[object + 1]; at++) {
      if (isWholeFetch(history, at)) times[count++] = msOf(at, object);
    }
  }
  return count === 0 ? undefined : Distribution.of(times.subarray(0, count)).quantile(0.5);
}

function setMedians(history: History, usualMs: number, originTimeMs: Uint32Array): void {
  const { objects, first, elapsedMs } = history;
  const times = new Uint32Array(first[objects]);
  for (let object = 0; object < objects; object++) {
    let count = 0;
    for (let at = first[object]; at < first[object + 1]; at++) {
      if (isWholeFetch(history, at)) times[count++] = elapsedMs[at];
    }
    if (count > 2) times.subarray(0, count).sort();
    const median = count === 0 ? usualMs : (times[(count - 1) >> 1] + times[count >> 1]) / 2;
    originTimeMs[object] = Math.max(1, Math.round(median));
  }
}

/** Unless the program `streams`, its answer is complete only with the body. */
export function timesOf(history: History, streams: boolean): Times {
  const { trace, objects, objectOf, elapsedMs, hasTimes } = history;
  const { rules, fields } = trace.input;
  const originTimeMs = sharedColumn(Uint32Array, objects);
  for (let id = 0; id < objectOf.length; id++) {
    originTimeMs[objectOf[id]] = Math.max(originTimeMs[objectOf[id]], trace.originTimeMs[id]);
  }

  let usualMs: number | undefined;
  if (typeof rules.originTime === 'object') {
    usualMs = medianFetch(history, (_, object) => originTimeMs[object]);
  } else if (fields.includes('elapsed')) {
    usualMs = medianFetch(history, (request) => elapsedMs[request]);
    // The medians of a URL's versions do not give the URL's.
    const keep = rules.originTime === 'median' ? objects === objectOf.length : rules.largestGiven;
    if (usualMs !== undefined && !keep) setMedians(history, usualMs, originTimeMs);
  }

  // No log says when a reply's headers came. Whatever a fetch takes beyond the usual one is taken
  // to be its body. Without timestamps no time passes, so an answer that took any would never come.
  const answerMs = sharedColumn(Uint32Array, objects);
  if (hasTimes && usualMs !== undefined) {
    for (let object = 0; object < objects; object++) {
      answerMs[object] = Math.min(originTimeMs[object], streams ? usualMs : Infinity);
    }
  }
  return { originTimeMs, answerMs };
}
