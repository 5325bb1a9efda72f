// How much of a reply is body, and how large each object is.
import { sharedColumn } from '../../support/columns.js';
import { Distribution } from '../../support/distribution.js';
import { ABORTED_RESULT, type Exchanges } from '../../trace/exchanges.js';
import type { Trace } from '../../trace/trace.js';
import { carriesObject, type History, requireExchanges } from './history.js';

/** A web reply's headers are about this long, says Squid's manual under `reply_header_max_size`. */
export const USUAL_HEADER_BYTES = 512;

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
