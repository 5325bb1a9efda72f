// How much of a reply is body, and how large each object is.
import { sharedColumn } from '../../support/columns.js';
import { Distribution } from '../../support/distribution.js';
import { ABORTED_RESULT, type Exchanges } from '../../trace/exchanges.js';
import { REQUEST } from '../../trace/http.js';
import type { Trace } from '../../trace/trace.js';
import { carriesObject, type History, requireExchanges } from './history.js';
import { USUAL_HEADER_BYTES } from './reading.js';

/** One figure for the whole log. A 304 is headers alone, and no reply is smaller than its headers. */
export function headerBytesOf(trace: Trace): number {
  const { countsHeaders, status, result, loggedBytes } = requireExchanges(trace);
  if (!countsHeaders || !trace.input.fields.includes('size')) return 0;
  const bodiless = new Float64Array(status.length);
  let count = 0;
  let smallest = USUAL_HEADER_BYTES;
  for (let i = 0; i < status.length; i++) {
    if (result[i] & ABORTED_RESULT || loggedBytes[i] === 0) continue;
    if (status[i] === 304) bodiless[count++] = loggedBytes[i];
    else if (carriesObject(status[i])) smallest = Math.min(smallest, loggedBytes[i]);
  }
  return count === 0 ? smallest : Distribution.of(bodiless.subarray(0, count)).quantile(0.5);
}

/** The body of a request of the trace that was read, which was sent `sentBytes` in all. */
export function bodyBytesOf(
  { status, result, headers }: Exchanges,
  request: number,
  sentBytes: number,
  headerBytes: number,
): number {
  if (status[request] === 304) return 0;
  const stated = headers.contentLength?.[request] ?? NaN;
  const arrived = stated <= sentBytes && (result[request] & ABORTED_RESULT) === 0;
  return arrived ? stated : Math.max(0, sentBytes - headerBytes);
}

/** By object: its largest reply, or more if the headers of a range or an abort state its length. */
export function sizesOf(history: History, headerBytes: number): Float64Array {
  const { objects, first, bytes, status, logged } = history;
  const { contentLength, wholeLength } = history.exchanges.headers;
  const sizeBytes = sharedColumn(Float64Array, objects);
  for (let object = 0; object < objects; object++) {
    let size = 1;
    for (let at = first[object]; at < first[object + 1]; at++) {
      const lengths = carriesObject(status[at]) ? contentLength : wholeLength;
      const stated = lengths?.[logged[at]] ?? NaN;
      size = Math.max(size, stated > bytes[at] ? stated + headerBytes : bytes[at]);
    }
    sizeBytes[object] = size;
  }
  return sizeBytes;
}

/** A mean that is 0 while it has no values. */
class Mean {
  value = 0;
  private count = 0;

  add(amount: number): void {
    this.value += (amount - this.value) / ++this.count;
  }
}

/**
 * A program that fetches whole objects needs a size even for one that the log shows only in 304s,
 * or in ranges without `Content-Range`. It gets the mean of the known objects that had such a reply.
 */
export function estimateSizes(history: History, sizeBytes: Float64Array): void {
  const { objects, first, status, facts, logged } = history;
  const { contentLength, wholeLength } = history.exchanges.headers;
  const [all, conditional, ranged] = [new Mean(), new Mean(), new Mean()];
  const unknown = new Map<number, Mean>();
  for (let object = 0; object < objects; object++) {
    let [isRanged, isConditional, isKnown] = [false, false, false];
    for (let at = first[object]; at < first[object + 1]; at++) {
      const lengths = carriesObject(status[at]) ? contentLength : wholeLength;
      isKnown ||= (facts[at] & REQUEST.whole) !== 0 || (lengths?.[logged[at]] ?? NaN) >= 0;
      isConditional ||= status[at] === 304;
      isRanged ||= status[at] === 206;
    }
    const like = isRanged ? ranged : isConditional ? conditional : all;
    if (isKnown) {
      all.add(sizeBytes[object]);
      if (like !== all) like.add(sizeBytes[object]);
    } else unknown.set(object, like);
  }
  for (const [object, like] of unknown) {
    sizeBytes[object] = Math.round(Math.max(sizeBytes[object], like.value || all.value));
  }
}
