import { describe, expect, it } from 'vitest';
import { findingsWarnings } from '../../../src/proxy/learn/findings.js';
import { learnTraffic } from '../../../src/proxy/learn/learn.js';
import { loggedOutcomes } from '../../../src/proxy/learn/logged.js';
import { squidReading } from '../../../src/proxy/squid/reading.js';
import { DataError } from '../../../src/support/errors.js';
import { CACHING_HEADERS, DIRECTIVES } from '../../../src/trace/exchanges.js';
import { NEVER_STALE, REQUEST } from '../../../src/trace/http.js';
import { having, learn, row, traceOfRows } from './logs.js';

/** Shows that the proxy was caching. */
const A_HIT = row(10_000, 'other', 'hit');
const fetches = (sizes, result = 'unknown') => sizes.map((size, i) => row(i, 'a', result, size));
const changes = (rows, options = {}) => having(learn(rows, options).facts, REQUEST.changed);

describe('the trace', () => {
  it('is in the order of starts, on shared memory', () => {
    const { trace, logged } = learn([
      row(2, 'a', 'miss', 900, { ms: 10 }),
      row(1, 'b', 'miss', 800, { ms: 5000 }),
      row(2, 'c', 'hit', 700, { ms: 6000 }),
    ]);
    expect([...logged]).toEqual([1, 0, 2]);
    expect([...trace.timeMs]).toEqual([1000, 2000, 2000]);
    expect([...trace.object]).toEqual([1, 0, 2]);
    expect([...trace.http.sentBytes]).toEqual([800, 900, 700]);
    expect(trace.exchanges).toBeUndefined();
    const columns = [...Object.values(trace), ...Object.values(trace.http)].filter(
      ArrayBuffer.isView,
    );
    expect(columns.map((column) => column.buffer instanceof SharedArrayBuffer)).toEqual(
      Array(14).fill(true),
    );
  });

  it('is fitted once for all leans', () => {
    const read = traceOfRows([row(0, 'a', 'miss'), A_HIT]);
    const [best, low] = [learnTraffic(read, squidReading), learnTraffic(read, squidReading, -1)];
    expect(learnTraffic(read, squidReading)).toBe(best);
    expect(low.trace.http.facts).toBe(best.trace.http.facts);
    expect(low.trace.http.storable).not.toBe(best.trace.http.storable);
  });

  it('must be ingested again if it is of version 1', () => {
    const old = { ...traceOfRows([A_HIT]), exchanges: undefined };
    expect(() => learnTraffic(old, squidReading)).toThrow(DataError);
    expect(() => loggedOutcomes(old)).toThrow(/version 1.*Ingest the log again/);
  });
});

describe('bytes', () => {
  const notModified = (bytes) => row(9, 'a', 'hit', bytes, { status: 304 });

  it('of headers are those of the median 304', () => {
    const { bodyBytes } = learn([row(0, 'a', 'miss', 1000), ...[290, 300, 350].map(notModified)]);
    expect([...bodyBytes]).toEqual([700, 0, 0, 0]);
  });

  it('of headers are at most 512 or the smallest reply, without a 304', () => {
    expect([...learn(fetches([2000])).bodyBytes]).toEqual([1488]);
    expect([...learn(fetches([2000, 400])).bodyBytes]).toEqual([1600, 0]);
    expect([...learn(fetches([2000]), { countsHeaders: false }).bodyBytes]).toEqual([2000]);
  });

  it('come from the headers where they state a length', () => {
    const { trace, bodyBytes, facts } = learn(
      [
        row(0, 'a', 'miss', 1000, { contentLength: 650 }),
        row(1, 'b', 'miss', 1000, { contentLength: 5000, aborted: true }),
        row(2, 'c', 'miss', 400, { status: 206, contentLength: 90, wholeLength: 8000 }),
        notModified(300),
      ],
      { headers: ['content-length', 'content-range'] },
    );
    expect([...bodyBytes]).toEqual([650, 700, 90, 0]);
    expect([...trace.sizeBytes]).toEqual([1000, 5300, 8300]);
    expect(having(facts, REQUEST.whole)).toEqual([0]);
  });
});

describe('origin times', () => {
  const rows = [
    ...[100, 9000, 300].map((ms, i) => row(10 * i, 'a', 'miss', 1000, { ms })),
    row(40, 'a', 'miss', 300, { ms: 1, status: 304 }),
    ...[20, 50].map((ms) => row(ms + 50, 'b', 'miss', 1000, { ms })),
    row(200, 'c', 'hit', 1000, { ms: 2 }),
  ];

  it("are the median of an object's whole fetches, or else of the log's", () => {
    const { trace, answerMs } = learn(rows);
    expect([...trace.originTimeMs]).toEqual([300, 35, 100]);
    expect([...answerMs]).toEqual([100, 35, 100]);
  });
});

describe('a change', () => {
  it("is a fetch whose size differs by more than Squid's own headers do", () => {
    expect(changes(fetches([1000, 1005, 1011, 1011]))).toEqual([2]);
    expect(changes(fetches([1000, 1001]), { countsHeaders: false })).toEqual([1]);
  });

  it("is not an old version's hit, a sibling's reply, a range, an abort or an error page", () => {
    const rows = [
      row(0, 'a', 'miss', 1000),
      row(1, 'a', 'hit', 900),
      row(2, 'a', 'sibling', 1114),
      row(3, 'a', 'miss', 500, { status: 206 }),
      row(4, 'a', 'miss', 600, { aborted: true }),
      row(5, 'a', 'miss', 3000, { status: 503 }),
      row(6, 'a', 'miss', 1000),
    ];
    expect(changes(rows)).toEqual([]);
  });

  it('is told by ETag or Content-Length before the logged size', () => {
    const rows = [
      [1000, 7],
      [1050, 7],
      [1050, 8],
    ].map(([bytes, value], i) => row(i, 'a', 'miss', bytes, { etag: value, contentLength: value }));
    expect(changes(rows, { headers: ['etag'] })).toEqual([2]);
    expect(changes(rows, { headers: ['content-length'] })).toEqual([2]);
  });

  it('counts once when two caches find it in turn', () => {
    const rows = ['miss', 'miss', 'modified', 'modified', 'modified'].map((result, i) =>
      row(i, 'a', result, 1000, { file: i % 2 }),
    );
    expect(changes(rows)).toEqual([2, 4]);
  });

  it("must exceed the noise that the origin's 304s show", () => {
    const noise = [300, 340, 310].map((bytes) => row(9, 'b', 'miss', bytes, { status: 304 }));
    const rows = fetches([1000, 1030, 1100], 'miss');
    expect(changes(rows)).toEqual([1, 2]);
    expect(changes([...rows, ...noise])).toEqual([2]);
  });

  it('must exceed the noise of sizes that move and return, whatever the format says', () => {
    const sizes = [1000, 1003, 1000, 1002, 1000, 1020, 1021];
    const { facts } = learn(fetches(sizes), { countsHeaders: false });
    expect(having(facts, REQUEST.changed)).toEqual([5]);
    expect(having(facts, REQUEST.whole)).toHaveLength(sizes.length);
  });

  it('is not a reply of 0 bytes', () => {
    expect(changes(fetches([0, 9000, 0]), { countsHeaders: false })).toEqual([]);
  });

  it('is not a smaller reply between two of one size, which was cut short', () => {
    const { facts, findings } = learn(fetches([9000, 100, 4096, 9000, 7000, 7000, 50, 7000]));
    expect(having(facts, REQUEST.changed)).toEqual([4]);
    expect(having(facts, REQUEST.whole)).toEqual([0, 3, 4, 5, 7]);
    expect(findings.requests).toMatchObject({ aborted: 3, changed: 1 });
  });

  it('is such a reply if the log marks its aborts', () => {
    const abort = row(9, 'b', 'miss', 10, { aborted: true });
    expect(changes([...fetches([9000, 4096, 9000], 'miss'), abort])).toEqual([1, 2]);
  });
});

describe('tags', () => {
  const story = (...steps) => steps.map(([at, result]) => row(at, 'a', result));

  it('put a lifetime between the oldest hit and the youngest revalidation', () => {
    const { lifetimeS, findings } = learn(
      story([0, 'miss'], [59, 'hit'], [90, 'unmodified'], [150, 'unmodified']),
    );
    expect(lifetimeS[0]).toBe(60);
    expect(findings.lifetimes).toMatchObject({
      longestShownS: 60,
      objects: { bounded: 1 },
      requests: { underHour: 1 },
    });
  });

  it('show an object that is always revalidated', () => {
    expect(learn(story([0, 'miss'], [0.5, 'unmodified'])).lifetimeS[0]).toBe(0);
  });

  it('give no upper bound from a copy of unknown age', () => {
    expect(learn(story([0, 'hit'], [5, 'unmodified'])).lifetimeS[0]).toBe(NEVER_STALE);
    expect(learn(story([0, 'sibling'], [5, 'unmodified'])).lifetimeS[0]).toBe(NEVER_STALE);
  });

  it('show what the client forced', () => {
    const { facts, lifetimeS } = learn(
      story([0, 'miss'], [5, 'unmodified'], [100, 'hit'], [101, 'reload']),
    );
    expect(having(facts, REQUEST.revalidate)).toEqual([1]);
    expect(having(facts, REQUEST.reload)).toEqual([3]);
    expect(lifetimeS[0]).toBe(NEVER_STALE);
  });

  const repeated = (url, from, later, bytes = 1000, more = {}) =>
    Array.from({ length: 20 }, (_, i) => row(from + i, url, i === 0 ? 'miss' : later, bytes, more));

  it('show that an object which always misses where others hit is uncacheable', () => {
    const { storable, findings } = learn([
      ...repeated('a', 0, 'hit'),
      ...repeated('b', 100, 'miss'),
    ]);
    expect([...storable]).toEqual([1, 0]);
    expect(findings).toMatchObject({
      evidence: 'tags',
      uncacheable: { objects: 0.5, requests: 0.5 },
      cacheability: { fromLog: 1, drawn: 1 },
    });
    expect(findingsWarnings(findings)).toEqual([
      expect.stringMatching(/estimated from its result tags.*above 20 s/),
    ]);
  });

  it("hold no miss against an object that was in flight, or over the old cache's limit", () => {
    const second = (hit, ...rest) =>
      learn([...repeated('a', 0, hit), ...repeated('b', 100, 'miss', ...rest)]).storable[1];
    expect(second('hit', 1000, { ms: 60_000 })).toBe(1);
    expect(second('hit', 5e6)).toBe(1);
    expect(second('hit', 1e6)).toBe(0);
    expect(second('memoryHit', 1e6)).toBe(1);
  });

  it('say outright that a passed object is not stored, unless it also hit', () => {
    const { storable } = learn([row(0, 'a', 'pass'), row(1, 'b', 'pass'), row(2, 'b', 'hit')]);
    expect([...storable]).toEqual([0, 1]);
  });

  it.each([-1, 0, 1])(
    'give an upper bound if they are missing or show no hit (lean %i)',
    (lean) => {
      for (const result of ['unknown', 'miss', 'pass']) {
        const { storable, lifetimeS, findings } = learn(fetches([900, 900, 900, 900], result), {
          lean,
        });
        expect([storable[0], lifetimeS[0], findings.evidence]).toEqual([1, NEVER_STALE, 'none']);
        const warnings = findingsWarnings(findings).join();
        expect(warnings).toContain('upper bound');
        expect(warnings.includes('no hit at all (0.log)')).toBe(result !== 'unknown');
      }
    },
  );

  it('of a file without hits are not held against its objects', () => {
    const rows = [...repeated('a', 0, 'hit'), ...repeated('b', 100, 'miss', 1000, { file: 1 })];
    expect([...learn(rows).storable]).toEqual([1, 1]);
  });

  it('let nothing go stale in a log without timestamps', () => {
    const rows = [...repeated('a', 0, 'unmodified'), ...repeated('b', 0, 'miss', 1000, { ms: 50 })];
    const { storable, lifetimeS, answerMs, findings } = learn(rows, {
      fields: ['elapsed', 'size', 'result'],
    });
    expect([[...storable], lifetimeS[0], [...answerMs]]).toEqual([[1, 0], NEVER_STALE, [0, 0]]);
    expect(findingsWarnings(findings).join()).toContain('no timestamps');
  });

  it('are counted for each file as a replay counts', () => {
    const results = [
      'hit',
      'memoryHit',
      'joined',
      'sibling',
      'unmodified',
      'modified',
      'miss',
      'stale',
    ];
    const rows = [
      ...results.map((result) => row(0, 'a', result)),
      row(1, 'a', 'miss', 300, { status: 304, file: 1 }),
      row(2, 'a', 'unknown', 1000, { file: 1 }),
    ];
    expect(loggedOutcomes(traceOfRows(rows))).toEqual([
      {
        requests: 8,
        local: 3,
        joined: 1,
        sibling: 1,
        revalidated: 1,
        origin: 3,
        untagged: 0,
        originBytes: 1400,
      },
      {
        requests: 2,
        local: 0,
        joined: 0,
        sibling: 0,
        revalidated: 0,
        origin: 1,
        untagged: 1,
        originBytes: 0,
      },
    ]);
  });
});

describe('headers, as Squid reads them', () => {
  const NOW = 1e9;
  const one = (reply, headers = CACHING_HEADERS) =>
    learn([row(NOW, 'a', 'unknown', 1000, reply)], { headers });

  it.each([
    ['noStore', 0],
    ['private', 0],
    ['noCacheFields', 0],
    ['noCache', 1],
    ['mustRevalidate', 1],
  ])('%s makes storable %i', (name, storable) => {
    expect(one({ directives: DIRECTIVES[name] }).storable[0]).toBe(storable);
  });

  it.each([
    [{ directives: DIRECTIVES.noCache, maxAgeS: 60 }, 0],
    [{ maxAgeS: 60, expiresS: NOW + 500 }, 60],
    [{ maxAgeS: 60, ageS: 45 }, 15],
    [{ maxAgeS: 1e12 }, NEVER_STALE],
    [{ expiresS: NOW + 500, dateS: NOW - 100 }, 600],
    [{ expiresS: NOW + 500 }, 500],
    [{ expiresS: 0, lastModifiedS: NOW - 1000 }, 0],
    [{ lastModifiedS: NOW - 1000 }, 200],
    [{ lastModifiedS: 0 }, 3 * 86_400],
    [{}, 0],
  ])('%j gives a lifetime of %i s', (reply, lifetimeS) => {
    const { findings, ...http } = one(reply);
    expect(http.lifetimeS[0]).toBe(lifetimeS);
    expect(findingsWarnings(findings)).toEqual([]);
  });

  it('give no guess from Last-Modified unless Expires is logged', () => {
    const { lifetimeS, findings } = one({ lastModifiedS: NOW - 1000 }, [
      'cache-control',
      'last-modified',
    ]);
    expect(lifetimeS[0]).toBe(NEVER_STALE);
    expect(findings.headers.wanted).toEqual(['expires', 'date', 'age', 'etag', 'content-length']);
    expect(findingsWarnings(findings).join()).toMatch(
      /no lifetime for 100.0%.*prints a log format/,
    );
    expect(JSON.parse(JSON.stringify(findings))).toEqual(findings);
  });

  it('yield to what the proxy did', () => {
    const reply = { directives: DIRECTIVES.private, maxAgeS: 10 };
    const rows = [row(0, 'a', 'miss', 1000, reply), row(99, 'a', 'hit', 1000, reply)];
    const { storable, lifetimeS } = learn(rows, { headers: ['cache-control'] });
    expect([storable[0], lifetimeS[0]]).toEqual([1, 100]);
  });
});
