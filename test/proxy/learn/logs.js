import { learnTraffic } from '../../../src/proxy/learn/learn.js';
import { squidReading } from '../../../src/proxy/squid/reading.js';
import { ABORTED_RESULT, RESULTS } from '../../../src/trace/exchanges.js';
import { parseRules } from '../../../src/trace/rules.js';

const HEADER_COLUMNS = {
  'cache-control': ['directives', 'maxAgeS'],
  expires: ['expiresS'],
  date: ['dateS'],
  'last-modified': ['lastModifiedS'],
  age: ['ageS'],
  etag: ['etag'],
  'content-length': ['contentLength'],
  'content-range': ['wholeLength'],
};

/** A request that began at a given second. `more` has its status, elapsed ms, file and headers. */
export const row = (at, url, result, bytes = 1000, more = {}) => ({
  at,
  url,
  result,
  bytes,
  ...more,
});

/** The trace of a log with these rows, in this order, whose timestamps are the requests' ends. */
export function traceOfRows(rows, options = {}) {
  const {
    headers = [],
    countsHeaders = true,
    fields = ['time', 'elapsed', 'size', 'result'],
  } = options;
  const ids = new Map();
  for (const { url } of rows) if (!ids.has(url)) ids.set(url, ids.size);
  const column = (type, value) => type.from(rows, value);
  const source = column(Uint16Array, (r) => r.file ?? 0);
  const files = source.reduce((a, b) => Math.max(a, b)) + 1;
  const headerColumn = (name) =>
    column(Float64Array, (r) => r[name] ?? (['directives', 'etag'].includes(name) ? 0 : NaN));
  return {
    counts: { requests: rows.length, objects: ids.size, clients: 1 },
    input: {
      files: Array.from({ length: files }, (_, file) => ({ path: `${file}.log` })),
      fields,
      rules: parseRules({}),
    },
    object: column(Int32Array, (r) => ids.get(r.url)),
    client: new Int32Array(rows.length),
    source,
    timeMs: column(Float64Array, (r) => Math.round(1000 * r.at) + (r.ms ?? 0)),
    sizeBytes: new Float64Array(ids.size),
    originTimeMs: new Uint32Array(ids.size).fill(1),
    url: Int32Array.from(ids.values()),
    urls: { ends: new Uint32Array(ids.size) },
    exchanges: {
      status: column(Uint16Array, (r) => r.status ?? 200),
      result: column(Uint8Array, (r) => RESULTS[r.result] + (r.aborted ? ABORTED_RESULT : 0)),
      loggedBytes: column(Float64Array, (r) => r.bytes),
      elapsedMs: column(Uint32Array, (r) => r.ms ?? 0),
      timeIs: 'end',
      countsHeaders,
      writer: null,
      loggedHeaders: headers,
      headers: Object.fromEntries(
        headers
          .flatMap((header) => HEADER_COLUMNS[header])
          .map((name) => [name, headerColumn(name)]),
      ),
    },
  };
}

export function learn(rows, options = {}) {
  const { trace, findings } = learnTraffic(traceOfRows(rows, options), squidReading, options.lean);
  return { trace, findings, ...trace.http };
}

/** The requests that have one of the bits of `REQUEST`. */
export const having = (facts, bit) => [...facts.keys()].filter((request) => facts[request] & bit);
