// By how much the logged size of an unchanged object varies, because its headers do.
import { Distribution } from '../../support/distribution.js';
import { RESULTS } from '../../trace/exchanges.js';
import { REQUEST } from '../../trace/http.js';
import { type History, isWholeFetch, KIND } from './history.js';
import { USUAL_HEADER_BYTES } from './reading.js';

/** The usual level of significance: what happens less than one time in twenty is not noise. */
const RARE = 0.05;

function usualLimit(differences: Float64Array): number {
  return differences.length === 0 ? 0 : Distribution.of(differences).quantile(1 - RARE);
}

/**
 * Noise shows between two replies that came the same way and are known to have the same body: two
 * 304s, two fetches with one ETag, or two revalidations of one copy.
 */
function noiseOfLikeReplies(history: History): number {
  const { exchanges, objects, first, bytes, status, result, kind, facts, source, logged } = history;
  const { etag } = exchanges.headers;
  const differences = new Float64Array(first[objects]);
  let count = 0;
  for (let object = 0; object < objects; object++) {
    let [bodiless, fetched, revalidated] = [-1, -1, -1];
    for (let at = first[object]; at < first[object + 1]; at++) {
      let alike = -1;
      if (status[at] === 304 && kind[at] === KIND.fetch) {
        alike = bodiless;
        bodiless = at;
      } else if (isWholeFetch(history, at)) {
        const tag = etag?.[logged[at]] ?? 0;
        if (tag !== 0 && fetched >= 0 && tag === etag?.[logged[fetched]]) alike = fetched;
        fetched = at;
        revalidated = -1;
      } else if (result[at] === RESULTS.unmodified && facts[at] & REQUEST.whole) {
        if (revalidated >= 0 && source[revalidated] === source[at]) alike = revalidated;
        revalidated = at;
      } else if (kind[at] & KIND.fetch || result[at] === RESULTS.sibling) revalidated = -1;
      if (alike >= 0) differences[count++] = Math.abs(bytes[at] - bytes[alike]);
    }
  }
  return usualLimit(differences.subarray(0, count));
}

/**
 * Small steps back to an earlier size are noise too, if they are common: real changes seldom return.
 * This shows even where the log's format does not say that its sizes count headers.
 */
function noiseOfReturns(history: History): number {
  const { objects, first, bytes } = history;
  const differences = new Float64Array(first[objects]);
  let [count, chances] = [0, 0];
  const earlier = new Set<number>();
  for (let object = 0; object < objects; object++) {
    if (earlier.size > 0) earlier.clear();
    let last = -1;
    for (let at = first[object]; at < first[object + 1]; at++) {
      if (!isWholeFetch(history, at)) continue;
      if (last >= 0) chances++;
      const moved = last < 0 ? 0 : Math.abs(bytes[at] - bytes[last]);
      if (moved > 0 && moved < USUAL_HEADER_BYTES) {
        if (earlier.has(bytes[at])) differences[count++] = moved;
        earlier.add(bytes[last]);
      }
      last = at;
    }
  }
  return count > RARE * chances ? usualLimit(differences.subarray(0, count)) : 0;
}

/** `ownBytes` is by how much the proxy's own headers vary. */
export function noiseBytesOf(history: History, ownBytes: number): number {
  const known = history.exchanges.countsHeaders
    ? Math.max(ownBytes, noiseOfLikeReplies(history))
    : 0;
  return Math.max(known, noiseOfReturns(history));
}
