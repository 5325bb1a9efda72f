// What the proxy itself did, counted as a replay counts it.
import { ABORTED_RESULT, RESULTS } from '../../trace/exchanges.js';
import type { HttpColumns } from '../../trace/http.js';
import type { Trace } from '../../trace/trace.js';
import { proxyNamed, writerOf } from '../registry.js';
import { requireExchanges } from './history.js';
import { learnTraffic } from './learn.js';
import { bodyBytesOf, headerBytesOf } from './sizes.js';

/** requests = local + sibling + revalidated + origin + untagged. */
export interface LoggedOutcomes {
  requests: number;
  /** Served from a fresh copy, or by Varnish from one in its grace. */
  local: number;
  /** The part of `local` that read a copy which was still arriving. The proxy may log a miss. */
  joined: number;
  sibling: number;
  /** The origin said that the copy had not changed. */
  revalidated: number;
  /** Every other request to the origin, including a revalidation that found a change. */
  origin: number;
  untagged: number;
  /** The bodies that origins sent for these requests. A log does not show a background fetch. */
  originBytes: number;
}

/** By request: the body that a miss brought to the program that wrote the log. */
function fetchedBytesOf(trace: Trace): Float64Array {
  const exchanges = requireExchanges(trace);
  const { reading } = proxyNamed(writerOf(trace));
  if (reading.fetchesWhole) {
    const { logged, bodyBytes } = learnTraffic(trace, reading).trace.http as HttpColumns;
    const bytes = new Float64Array(logged.length);
    logged.forEach((request, place) => (bytes[request] = bodyBytes[place]));
    return bytes;
  }
  const headerBytes = headerBytesOf(trace);
  const hasSizes = trace.input.fields.includes('size');
  return exchanges.loggedBytes.map((sent, i) =>
    bodyBytesOf(exchanges, i, hasSizes ? sent : 1, headerBytes),
  );
}

/** By file. `trace` is the one that was read, not the one that `learnTraffic` returns. */
export function loggedOutcomes(trace: Trace): LoggedOutcomes[] {
  const exchanges = requireExchanges(trace);
  const fetchedBytes = fetchedBytesOf(trace);
  const files = trace.input.files.map(() => ({
    ...{ requests: 0, local: 0, joined: 0, sibling: 0, revalidated: 0, origin: 0, untagged: 0 },
    originBytes: 0,
  }));
  for (let i = 0; i < trace.source.length; i++) {
    const file = files[trace.source[i]];
    const result = exchanges.result[i] & ~ABORTED_RESULT;
    file.requests++;
    if (result === RESULTS.joined) file.joined++;
    if (result === RESULTS.hit || result === RESULTS.memoryHit || result === RESULTS.joined)
      file.local++;
    else if (result === RESULTS.sibling) file.sibling++;
    else if (result === RESULTS.unmodified) file.revalidated++;
    else if (result === RESULTS.unknown) file.untagged++;
    else {
      file.origin++;
      // A stale reply's body is the cache's own.
      if (result !== RESULTS.stale) file.originBytes += fetchedBytes[i];
    }
  }
  return files;
}
