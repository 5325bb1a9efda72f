// Makes objects of URLs: which requests are for the same object, its size and its origin time.
import type { Field } from '../../log/record.js';
import { isWholeMiss, isWholeReply } from '../../log/results.js';
import { grown, occurrences, sharedColumn } from '../../support/columns.js';
import { Distribution } from '../../support/distribution.js';
import { columnsOf } from './merge.js';
import { ABORTED_RESULT, type Exchanges, RESULTS } from '../exchanges.js';
import { LONGEST_MS, type Requests } from './requests.js';
import type { TraceRules } from '../rules.js';
import type { Trace } from '../trace.js';

export type Objects = Pick<Trace, 'sizeBytes' | 'originTimeMs' | 'url'>;

/** Squid's sizes include the headers, which differ by a few bytes between a hit and a miss. */
const HEADER_NOISE_BYTES = 64;

/**
 * Rewrites `requests.url` to hold object ids, and moves the requests that remain to the front.
 * `largest` has one object for each URL.
 */
export function makeObjects(
  requests: Requests,
  largest: Omit<Objects, 'url'>,
  rules: TraceRules,
  fields: readonly Field[],
): { objects: Objects; kept: number } {
  const { url: object, exchanges } = requests;
  let objects: Objects = { ...largest, url: sharedColumn(Int32Array, largest.sizeBytes.length) };
  for (let id = 0; id < objects.url.length; id++) objects.url[id] = id;

  if (exchanges !== undefined && rules.sizeRule === 'versions') {
    const noise = fields.includes('result') ? HEADER_NOISE_BYTES : 0;
    objects = splitVersions(object, exchanges, objects.url, noise);
  }
  const { sizeBytes, originTimeMs } = objects;
  if (!fields.includes('size')) sizeBytes.fill(1);

  const rule = rules.originTime;
  if (typeof rule === 'object') {
    sizeBytes.forEach((size, id) => {
      const ms = Math.round(rule.roundTripMs + (1000 * size) / rule.bytesPerSecond);
      originTimeMs[id] = Math.min(ms, LONGEST_MS);
    });
  } else if (!fields.includes('elapsed')) originTimeMs.fill(1);
  else if (exchanges !== undefined && rule === 'median')
    setMedians(object, exchanges, originTimeMs);
  for (let id = 0; id < originTimeMs.length; id++) originTimeMs[id] ||= 1;

  return sizeBytes.includes(0) ? dropUnsized(requests, objects) : { objects, kept: object.length };
}

/**
 * A whole reply whose size differs from the version's first starts a new version. A sibling adds
 * headers of its own, which stay in the copy and so in later hits, and one cache may serve an old
 * version after another has fetched the new. So among siblings only the origin's replies are compared.
 */
function splitVersions(
  object: Int32Array,
  { status, result, loggedBytes, elapsedMs }: Exchanges,
  firstVersions: Int32Array,
  noiseBytes: number,
): Objects {
  const current = Int32Array.from(firstVersions);
  const wholeSize = new Float64Array(current.length);
  const amongSiblings = result.some((each) => (each & ~ABORTED_RESULT) === RESULTS.sibling);
  const isCompared = (i: number): boolean =>
    amongSiblings
      ? isWholeMiss(result[i], status[i]) && result[i] !== RESULTS.joined
      : isWholeReply(result[i], status[i]);
  let url = firstVersions;
  let count = url.length;
  for (let i = 0; i < object.length; i++) {
    const id = object[i];
    if (loggedBytes[i] > 0 && isCompared(i)) {
      wholeSize[id] ||= loggedBytes[i];
      if (Math.abs(loggedBytes[i] - wholeSize[id]) > noiseBytes) {
        wholeSize[id] = loggedBytes[i];
        url = grown(url, count + 1);
        url[count] = id;
        current[id] = count++;
      }
    }
    object[i] = current[id];
  }

  const sizeBytes = sharedColumn(Float64Array, count);
  const originTimeMs = sharedColumn(Uint32Array, count);
  object.forEach((id, i) => {
    sizeBytes[id] = Math.max(sizeBytes[id], loggedBytes[i]);
    originTimeMs[id] = Math.max(originTimeMs[id], elapsedMs[i]);
  });
  return { sizeBytes, originTimeMs, url: url.subarray(0, count) };
}

/** An object that never missed takes the median of all misses; with no misses, times stay. */
function setMedians(object: Int32Array, exchanges: Exchanges, originTimeMs: Uint32Array): void {
  const isMiss = (_: number, i: number): boolean =>
    isWholeMiss(exchanges.result[i], exchanges.status[i]);
  const missed = object.filter(isMiss);
  if (missed.length === 0) return;
  const elapsedMs = exchanges.elapsedMs.filter(isMiss);
  const overall = Distribution.of(elapsedMs).quantile(0.5);

  const counts = occurrences(missed, originTimeMs.length);
  let total = 0;
  const starts = counts.map((count) => (total += count));
  const grouped = new Uint32Array(missed.length);
  missed.forEach((id, i) => (grouped[--starts[id]] = elapsedMs[i]));
  counts.forEach((count, id) => {
    const times = grouped.subarray(starts[id], starts[id] + count).sort();
    const middle = (times[(count - 1) >> 1] + times[count >> 1]) / 2;
    originTimeMs[id] = count === 0 ? overall : Math.round(middle);
  });
}

function dropUnsized(requests: Requests, all: Objects): { objects: Objects; kept: number } {
  const { sizeBytes, originTimeMs, url } = all;
  const renumbered = new Int32Array(url.length).fill(-1);
  let count = 0;
  for (let id = 0; id < url.length; id++) {
    if (sizeBytes[id] === 0) continue;
    sizeBytes[count] = sizeBytes[id];
    originTimeMs[count] = originTimeMs[id];
    url[count] = url[id];
    renumbered[id] = count++;
  }

  const object = requests.url;
  for (let i = 0; i < object.length; i++) object[i] = renumbered[object[i]];
  let kept = 0;
  // The objects' column goes last, as it tells the others what to keep.
  for (const column of columnsOf(requests).reverse()) {
    kept = 0;
    for (let i = 0; i < object.length; i++) if (object[i] >= 0) column[kept++] = column[i];
  }
  const objects = {
    sizeBytes: sizeBytes.subarray(0, count),
    originTimeMs: originTimeMs.subarray(0, count),
    url: url.subarray(0, count),
  };
  return { objects, kept };
}
