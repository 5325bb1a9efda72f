// Makes objects of URLs: which requests are for the same object, its size and its origin time.
import type { Field } from '../../log/record.js';
import { grown, occurrences, sharedColumn } from '../../support/columns.js';
import { Distribution } from '../../support/distribution.js';
import { columnsOf } from './merge.js';
import { WHOLE_MISS, LONGEST_MS, type Replies, type Requests, WHOLE_REPLY } from './requests.js';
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
  const { url: object, replies } = requests;
  let objects: Objects = { ...largest, url: sharedColumn(Int32Array, largest.sizeBytes.length) };
  for (let id = 0; id < objects.url.length; id++) objects.url[id] = id;

  if (replies !== undefined && rules.sizeRule === 'versions') {
    const noise = fields.includes('result') ? HEADER_NOISE_BYTES : 0;
    objects = splitVersions(object, replies, objects.url, noise);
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
  else if (replies !== undefined && rule === 'median') setMedians(object, replies, originTimeMs);
  for (let id = 0; id < originTimeMs.length; id++) originTimeMs[id] ||= 1;

  return sizeBytes.includes(0) ? dropUnsized(requests, objects) : { objects, kept: object.length };
}

/** A whole reply whose size differs from the version's first starts a new version. */
function splitVersions(
  object: Int32Array,
  replies: Replies,
  firstVersions: Int32Array,
  noiseBytes: number,
): Objects {
  const current = Int32Array.from(firstVersions);
  const wholeSize = new Float64Array(current.length);
  let url = firstVersions;
  let count = url.length;
  for (let i = 0; i < object.length; i++) {
    const id = object[i];
    if (replies.flags[i] & WHOLE_REPLY) {
      wholeSize[id] ||= replies.sizeBytes[i];
      if (Math.abs(replies.sizeBytes[i] - wholeSize[id]) > noiseBytes) {
        wholeSize[id] = replies.sizeBytes[i];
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
    sizeBytes[id] = Math.max(sizeBytes[id], replies.sizeBytes[i]);
    originTimeMs[id] = Math.max(originTimeMs[id], replies.elapsedMs[i]);
  });
  return { sizeBytes, originTimeMs, url: url.subarray(0, count) };
}

/** An object that never missed takes the median of all misses; with no misses, times stay. */
function setMedians(object: Int32Array, replies: Replies, originTimeMs: Uint32Array): void {
  const isMiss = (_: number, i: number): boolean => (replies.flags[i] & WHOLE_MISS) !== 0;
  const missed = object.filter(isMiss);
  if (missed.length === 0) return;
  const elapsedMs = replies.elapsedMs.filter(isMiss);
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
  for (const column of columnsOf({ ...requests, replies: undefined }).reverse()) {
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
