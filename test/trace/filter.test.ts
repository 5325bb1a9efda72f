import { describe, expect, test } from 'vitest';
import { UsageError } from '../../src/support/errors.js';
import { describeTrace } from '../../src/trace/describe.js';
import { column, native, read, REQUESTS, START, warningsOf } from '../log/logs.js';

const OTHER = native({ url: 'http://other.test/' });
const TUNNEL = { method: 'CONNECT', url: 'a.test:443' };

const NEVER = [
  ['peer-query', { result: 'UDP_HIT', status: '000', method: 'ICP_QUERY' }],
  ['peer-query', { result: 'UDP_MISS', status: '000', method: 'HTCP_TST' }],
  ['error-url', { method: 'NONE', url: 'error:invalid-request', status: 400 }],
  ['error-url', { method: '-', url: 'error:transaction-end-before-headers', status: '000' }],
  ['internal', { url: 'cache_object://localhost/info' }],
  ['internal', { url: 'http://gw:3128/squid-internal-mgr/info' }],
  ['internal', { url: 'http://gw:3128/squid-internal-periodic/store_digest' }],
];
const UNCACHEABLE = [
  ['tunnel', TUNNEL],
  ['no-reply', { status: '000' }],
  ['no-reply', { status: 0 }],
  ['method', { method: '-' }],
  ['method', { method: 'NONE' }],
  ['method', { method: 'HEAD' }],
  ['auth-challenge', { status: 407 }],
  ['auth-challenge', { ...TUNNEL, status: 407 }],
  ['status', { status: 302 }],
  ['cut-query', { url: 'http://a.test/search?' }],
];

test.each([...NEVER, ...UNCACHEABLE])('skipped as %s: %j', async (reason, fields) => {
  const { counts, input } = await read([OTHER, native({ ...fields, size: 77 })]);
  expect(counts).toMatchObject({ requests: 1, malformed: 0 });
  expect(counts.skipped).toEqual({ [reason]: 1 });
  expect(input.skippedBytes).toEqual({ [reason]: 77 });
});

test("--requests all keeps everything but the proxies' own traffic", async () => {
  const lines = [...NEVER, ...UNCACHEABLE].map(([, fields]) => native(fields));
  const { counts } = await read(lines, { requests: 'all' });
  expect(counts.requests).toBe(UNCACHEABLE.length);
  expect(counts.skipped).toEqual({ 'peer-query': 2, 'error-url': 2, internal: 3 });
});

test('eight statuses are cacheable', async () => {
  const lines = Array.from({ length: 1000 }, (_, status) => native({ status, url: `/${status}` }));
  expect(column(await read(lines), 'url').join('')).toBe('/200/203/206/300/301/304/308/410');
});

test('an object that never shows a size is skipped, also among the logged outcomes', async () => {
  const unsized = ['-', -1, 0].map((size) => native({ size, result: 'TCP_HIT' }));
  const trace = await read([...unsized, native({ url: '/b', size: 0 }), native({ url: '/b' })]);
  expect(trace.counts).toMatchObject({ requests: 2, objects: 1, skipped: { 'no-size': 3 } });
  expect(describeTrace(trace).logged).toEqual({ local: 0, sibling: 0, miss: 2 });
});

test('--keep-queries keeps URLs that end in ?', async () => {
  expect(column(await read([native({ url: '/s?' })], { keepQueries: true }), 'url')).toEqual([
    '/s?',
  ]);
});

test('--peer takes addresses in any spelling, subnets and names', async () => {
  const clients = [
    '10.0.0.1',
    '::ffff:10.0.0.1',
    '2001:db8:0::1',
    '10.9.3.4',
    'GW.test',
    '10.0.0.10',
  ];
  const peer = '10.0.0.1, 2001:DB8::1,10.9.0.0/16,gw.test';
  const trace = await read(
    clients.map((client) => native({ client })),
    { peer },
  );
  expect(column(trace, 'client')).toEqual(['10.0.0.10']);
  expect(trace.counts.skipped).toEqual({ 'peer-client': 5 });
});

test('--user login tells clients apart by name, and the nameless by address', async () => {
  const lines = [
    native({ user: 'ann' }),
    native({ user: 'ann', client: '::1' }),
    native({ user: 'b' }),
    native(),
  ];
  expect(column(await read(lines, { user: 'login' }), 'client')).toEqual([
    'ann',
    'ann',
    'b',
    '10.0.0.1',
  ]);
  expect((await read(lines)).counts.clients).toBe(2);
});

describe('--from and --until', () => {
  const LINES = REQUESTS.map(native);

  test.each([
    [{ from: '2026-03-03T10:15:02', until: '2026-03-03T10:15:04Z' }, [1, 2]],
    [{ from: '2026-03-03 11:15:04+01:00' }, [3, 4]],
    [{ until: String(START + 1) }, [0]],
  ])('%j keeps the start and leaves out the end', async (window, kept) => {
    const trace = await read(LINES, window);
    expect(column(trace, 'at')).toEqual(kept);
    expect(trace.counts.skipped).toEqual({ 'time-window': 5 - kept.length });
    expect(trace.input.warnings).toEqual([]);
  });

  test("a window that misses the log gives the log's span", async () => {
    await expect(read(LINES, { from: '2027-01-01' })).rejects.toThrow(
      'from 2026-03-03T10:15:01Z to 2026-03-03T10:15:05Z',
    );
  });

  test('a bound that leaves nothing out is shown as it was read', async () => {
    expect(warningsOf(await read(LINES, { from: '20260304' }))).toContain('--from 1970-08-23');
  });

  test('need timestamps', async () => {
    await expect(read(['url,size', '/a,5'], { from: '2026-01-01' })).rejects.toThrow(
      /no timestamps/,
    );
  });
});

test('--sample keeps all requests for a share of the objects, and a smaller sample is a part of it', async () => {
  const lines = Array.from({ length: 8000 }, (_, i) =>
    native({ url: `http://a.test/${i % 4000}` }),
  );
  const [quarter, tenth] = [
    await read(lines, { sample: '25%' }),
    await read(lines, { sample: 0.1 }),
  ];
  const { objects, requests, skipped } = quarter.counts;
  // Four standard deviations of a binomial with n = 4000 and p = 0.25.
  expect(Math.abs(objects - 1000)).toBeLessThan(110);
  expect(requests).toBe(2 * objects);
  expect(skipped).toEqual({ 'not-sampled': 8000 - requests });
  const kept = new Set(column(quarter, 'url'));
  expect(column(tenth, 'url').filter((url) => !kept.has(url))).toEqual([]);
});

test.each([
  [{ from: 'yesterday' }, /not a time/],
  [{ from: '2026-02-30' }, /not a time/],
  [{ from: '2026-03-02', until: '2026-03-01' }, /earlier than --until/],
  [{ sample: 0 }, /keep nothing/],
  [{ sample: '10' }, /not a share/],
  [{ peer: '10.0.0.0/40' }, /not a subnet/],
  [{ user: 'name' }, /address, login/],
  [{ requests: 'al' }, /Did you mean all/],
  [{ sizeRule: 'version' }, /Did you mean versions/],
  [{ originTime: '80ms+2Mb/s' }, /bytes a second/],
])('%j is bad usage', async (options, message) => {
  const reading = read([OTHER], options);
  await expect(reading).rejects.toThrow(message);
  await expect(reading).rejects.toThrow(UsageError);
});
