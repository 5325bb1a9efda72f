// The library's web-like traffic as HTTP messages. The model counts time from 0, and `startMs` is
// that moment on the wall clock.
import { webAnswer } from '../../dist/workload/web/origin.js';
import { webShape } from '../../dist/workload/web/shape.js';
import { WEB_CLIENTS, webRequests } from '../../dist/workload/web/requests.js';
import { sendOnTime } from './driver.js';

export { WEB_CLIENTS };

/** It tells the origin when a request was due. Caches pass it on. */
const DUE_HEADER = 'x-due-ms';

const httpDate = (timeMs, startMs) =>
  timeMs === undefined ? undefined : new Date(startMs + timeMs).toUTCString();
const given = (headers) =>
  Object.fromEntries(Object.entries(headers).filter(([, value]) => value !== undefined));

function toHttp({ timeMs, client, object, copy, range, abortAfterMs }, path, startMs) {
  const headers = given({
    [DUE_HEADER]: timeMs,
    'If-None-Match': copy?.etag,
    'If-Modified-Since': httpDate(copy?.lastModifiedMs, startMs),
    Range: range && `bytes=${range.first}-${range.last}`,
  });
  // A cache may hold any version, and may answer a range with the whole object.
  const expected = { 200: [object.leastBytes, object.mostBytes] };
  if (copy) expected[304] = [0, 0];
  if (range) expected[206] = Array(2).fill(range.last - range.first + 1);
  return { client, path, headers, abortAfterMs, expected };
}

function conditionsOf(headers, startMs) {
  const since = headers['if-modified-since'];
  const range = /^bytes=(\d+)-(\d+)$/.exec(headers.range ?? '');
  return {
    copy: { etag: headers['if-none-match'], lastModifiedMs: since && Date.parse(since) - startMs },
    range: range ? { first: Number(range[1]), last: Number(range[2]) } : undefined,
  };
}

function answerHeaders(answer, range, startMs) {
  const hasBody = answer.status !== 304;
  return given({
    Date: httpDate(answer.dateMs, startMs),
    'Cache-Control': answer.cacheControl,
    Expires: httpDate(answer.expiresMs, startMs),
    ETag: answer.etag,
    'Last-Modified': httpDate(answer.lastModifiedMs, startMs),
    'Content-Type': hasBody ? 'application/octet-stream' : undefined,
    'Content-Length': hasBody ? answer.bodyBytes : undefined,
    'Content-Range':
      answer.status === 206 ? `bytes ${range.first}-${range.last}/${answer.sizeBytes}` : undefined,
  });
}

/**
 * The origin's wait varies between fetches. Drawn for the time at which the request was due, it is
 * the same in every recording, so two set-ups differ only by what they cached.
 */
function answerTo(object, conditions, nowMs, dueMs) {
  const answer = webAnswer(object, nowMs, conditions);
  const { waitMs } = webAnswer(object, dueMs);
  const dateMs = 1000 * Math.floor((nowMs + waitMs) / 1000);
  const expiresMs =
    answer.expiresMs === undefined ? undefined : answer.expiresMs - answer.dateMs + dateMs;
  return { ...answer, waitMs, dateMs, expiresMs };
}

/** The ways in which the traffic departs from the ideal. */
function factorsOf({ uncacheable, longLived, conditional, ranges, aborts }) {
  const present = {
    uncacheable: uncacheable > 0,
    expiry: longLived < 1 && uncacheable < 1,
    partial: conditional + ranges > 0,
    abort: aborts > 0,
    concurrency: true,
  };
  return Object.keys(present).filter((factor) => present[factor]);
}

/**
 * It takes the library's parameters of web-like traffic, and `queries`: the share of objects, of
 * every kind, whose URL has a query string.
 */
export function webTraffic({ queries = 0, ...options }) {
  const shape = webShape(options);
  const requests = [...webRequests(shape)];
  // An object's seed is a uniform 32-bit number.
  const pathOf = ({ path, seed }) =>
    seed / 2 ** 32 < queries ? path.replace(/\/(?=\w+$)/, '/?id=') : path;
  const objectAt = new Map(requests.map(({ object }) => [pathOf(object), object]));
  return {
    workload: { ...shape, queries, factors: factorsOf(shape) },
    send: ({ fetch, startMs, signal }) =>
      sendOnTime(requests, {
        fetch: (each) => fetch(toHttp(each, pathOf(each.object), startMs)),
        startMs,
        signal,
      }),
    answer({ url, headers }, startMs) {
      const object = objectAt.get(url);
      if (object === undefined) return undefined;
      const conditions = conditionsOf(headers, startMs);
      const answer = answerTo(
        object,
        conditions,
        Date.now() - startMs,
        Number(headers[DUE_HEADER]),
      );
      return { ...answer, headers: answerHeaders(answer, conditions.range, startMs) };
    },
  };
}
