// A log's requests, regrouped so that each object's are side by side in the order of their starts.
// Everything that is learnt of one object then comes from one stretch of each column.
import { gathered, occurrences, requireMemory } from '../../support/columns.js';
import { DataError } from '../../support/errors.js';
import { idsSortedBy } from '../../support/sort.js';
import { ABORTED_RESULT, type Exchanges, RESULTS } from '../../trace/exchanges.js';
import { REQUEST } from '../../trace/http.js';
import type { Trace } from '../../trace/trace.js';
import { startsOf } from './starts.js';

/** What a request shows, as bits. */
export const KIND = {
  /** The origin sent the reply. Without a tag, every reply is taken as the origin's. */
  fetch: 1,
  /** The proxy had a copy, fresh or not. */
  found: 2,
  /** Its copy was not fresh enough to be served without asking the origin. */
  revalidation: 4,
  /** The transfer was cut short. */
  cut: 8,
} as const;

const KIND_OF_RESULT: Record<keyof typeof RESULTS, number> = {
  unknown: KIND.fetch,
  miss: KIND.fetch,
  reload: KIND.fetch,
  pass: KIND.fetch,
  hit: KIND.found,
  memoryHit: KIND.found,
  joined: KIND.found,
  sibling: 0,
  unmodified: KIND.found | KIND.revalidation,
  stale: KIND.found | KIND.revalidation,
  modified: KIND.found | KIND.revalidation | KIND.fetch,
};
const KINDS = new Uint8Array(ABORTED_RESULT);
for (const [name, result] of Object.entries(RESULTS)) {
  KINDS[result] = KIND_OF_RESULT[name as keyof typeof RESULTS];
}

/** What learning holds at its peak, beside the trace that was read. */
const BYTES_PER_REQUEST = 100;

export interface History {
  trace: Trace;
  exchanges: Exchanges;
  hasTimes: boolean;
  /** Whether any file's tags are evidence of what its proxy stored. */
  hasTags: boolean;
  /** The files that have tags but show no stored copy. Their tags are not used. */
  notCaching: number[];

  /** There is one object for each URL. This is by object of `trace`. */
  objectOf: Int32Array;
  objects: number;
  /** Object o's requests are those from `first[o]` to just before `first[o + 1]`. */
  first: Int32Array;

  // By request
  /** Its place in `trace`. */
  logged: Int32Array;
  /** Its place in the order of starts. */
  place: Int32Array;
  /** How many requests of its file began before it. */
  turn: Int32Array;
  source: Uint16Array;
  /** 0 if the log has no times. */
  startMs: Float64Array;
  elapsedMs: Uint32Array;
  status: Uint16Array;
  bytes: Float64Array;
  /** `RESULTS`, without the mark of an abort. */
  result: Uint8Array;
  /** `KIND`. */
  kind: Uint8Array;
  /** `REQUEST`, as far as it has been learnt. */
  facts: Uint8Array;
}

export function requireExchanges(trace: Trace): Exchanges {
  if (trace.exchanges !== undefined) return trace.exchanges;
  throw new DataError(
    'This is a trace file of version 1, which does not keep the statuses and result tags that ' +
      '--proxy needs. Ingest the log again.',
  );
}

/** Whether a reply is about the object. An error page, which `--requests all` keeps, is not. */
export function showsObject(status: number): boolean {
  return status !== 0 && (status < 400 || status === 410);
}

/** Whether a reply of this status, if it is not cut short, is the whole object. */
export function carriesObject(status: number): boolean {
  return showsObject(status) && status !== 206 && status !== 304;
}

export function isWholeFetch({ kind, facts }: History, request: number): boolean {
  return (kind[request] & KIND.fetch) !== 0 && (facts[request] & REQUEST.whole) !== 0;
}

/** Joins the versions of each URL. A trace without versions keeps its ids. */
function objectsByUrl({ url, urls }: Trace): Pick<History, 'objectOf' | 'objects'> {
  const ofUrl = new Int32Array(urls.ends.length).fill(-1);
  const objectOf = new Int32Array(url.length);
  let objects = 0;
  for (let id = 0; id < url.length; id++) {
    if (ofUrl[url[id]] < 0) ofUrl[url[id]] = objects++;
    objectOf[id] = ofUrl[url[id]];
  }
  return { objectOf, objects };
}

/** The misses of a proxy that was not caching say nothing of what could be cached. */
function filesWithCopies(
  { source, input }: Trace,
  { result }: Exchanges,
): Record<'tagged' | 'caching', Uint8Array> {
  const tagged = new Uint8Array(input.files.length);
  const caching = new Uint8Array(input.files.length);
  for (let i = 0; i < source.length; i++) {
    const said = result[i] & ~ABORTED_RESULT;
    if (said !== RESULTS.unknown) tagged[source[i]] = 1;
    // A fetch can be shared without being stored.
    const stored = KINDS[said] & KIND.found ? said !== RESULTS.joined : said === RESULTS.sibling;
    if (stored) caching[source[i]] = 1;
  }
  return { tagged, caching };
}

/** `order` has the requests by their starts, and `object` each one's object. */
function groupByObject(
  object: Int32Array,
  objects: number,
  order: Int32Array,
): Pick<History, 'first' | 'place'> {
  const counts = occurrences(object, objects);
  const first = new Int32Array(objects + 1);
  for (let id = 0; id < objects; id++)
    counts[id] = (first[id + 1] = first[id] + counts[id]) - counts[id];
  const place = new Int32Array(order.length);
  for (let at = 0; at < order.length; at++) place[counts[object[order[at]]]++] = at;
  return { first, place };
}

/** By place in the order of starts. */
function turnsOf({ source, input }: Trace, order: Int32Array): Int32Array {
  const taken = new Int32Array(input.files.length);
  return order.map((request) => taken[source[request]]++);
}

/** `history.result` comes as it was logged. */
function readResults(
  { source, status, bytes, result, kind, facts }: History,
  caching: Uint8Array,
): void {
  for (let at = 0; at < result.length; at++) {
    const said = result[at] & ~ABORTED_RESULT;
    const aborted = said !== result[at];
    result[at] = caching[source[at]] ? said : RESULTS.unknown;
    kind[at] = KINDS[result[at]] | (aborted ? KIND.cut : 0);
    // Servers log 0 bytes for a client that left before the body.
    const whole = !aborted && carriesObject(status[at]) && bytes[at] > 0;
    facts[at] =
      (whole ? REQUEST.whole : 0) |
      (said === RESULTS.reload || result[at] === RESULTS.pass ? REQUEST.reload : 0);
  }
}

export function historyOf(trace: Trace): History {
  const exchanges = requireExchanges(trace);
  const count = trace.object.length;
  requireMemory(count * BYTES_PER_REQUEST);
  const hasTimes = trace.input.fields.includes('time');
  const { tagged, caching } = filesWithCopies(trace, exchanges);
  const { objectOf, objects } = objectsByUrl(trace);
  const startMs = hasTimes ? startsOf(trace, exchanges) : new Float64Array(count);
  // Requests that began together keep the log's order.
  const order = idsSortedBy({ values: startMs });
  const object = objects === objectOf.length ? trace.object : gathered(objectOf, trace.object);
  const { first, place } = groupByObject(object, objects, order);
  const logged = gathered(order, place);
  const isOneFile = caching.length === 1;

  const history: History = {
    ...{ trace, exchanges, hasTimes, objectOf, objects, first, logged, place },
    hasTags: caching.includes(1),
    notCaching: [...tagged.keys()].filter((file) => tagged[file] > caching[file]),
    turn: isOneFile ? place : gathered(turnsOf(trace, order), place),
    source: isOneFile ? new Uint16Array(count) : gathered(trace.source, logged),
    startMs: gathered(startMs, logged),
    elapsedMs: gathered(exchanges.elapsedMs, logged),
    status: gathered(exchanges.status, logged),
    bytes: trace.input.fields.includes('size')
      ? gathered(exchanges.loggedBytes, logged)
      : new Float64Array(count).fill(1),
    result: gathered(exchanges.result, logged),
    kind: new Uint8Array(count),
    facts: new Uint8Array(count),
  };
  readResults(history, caching);
  return history;
}

/** When the request ended, or 0 if the log has no times. */
export function endMs({ hasTimes, startMs, elapsedMs }: History, request: number): number {
  return hasTimes ? startMs[request] + elapsedMs[request] : 0;
}
