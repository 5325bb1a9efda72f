import { describe, expect, test } from 'vitest';
import { generateTrace, replay, UsageError } from '../../src/index.js';
import { scratchFile } from '../helpers/files.js';
import { traceOf } from '../helpers/run.js';

// Objects of 100, 300 and 800 bytes. Each client's second request is a hit at the other cache.
const trace = await traceOf([
  [0, 1, 'a', 100, 100],
  [1, 2, 'b', 300, 300],
  [2, 1, 'b', 300, 1],
  [3, 2, 'a', 100, 1],
  [4, 1, 'c', 800, 200],
]);
const ICP = { policy: 'icp', caches: 2, assign: 'round-robin', size: '1KB' };
const runsOf = async (options) => (await replay(trace, { ...ICP, ...options })).runs;

test.each([
  ['1.5KB', [1536, 1536]],
  ['1GB/2mb', [2 ** 30, 2 ** 21]],
  ['12.5%/2x', [150, 800]],
  ['77', [77, 77]],
])('--size %s is %j bytes', async (size, bytes) => {
  expect((await runsOf({ size }))[0].sizeBytes).toEqual(bytes);
});

test('lists and ranges multiply the runs', async () => {
  const runs = await runsOf({
    size: '1KB..3KB..1KB',
    policy: 'icp,two-exit:dup=0,1',
    delay: '0..1..0.2',
  });
  expect(runs).toHaveLength(3 * 3 * 6);
  expect(runs.slice(0, 6).map(({ delay }) => delay)).toEqual([0, 0.2, 0.4, 0.6, 0.8, 1]);
  expect([...new Set(runs.map(({ policy }) => policy))]).toEqual([
    'icp',
    'two-exit:dup=0',
    'two-exit:dup=1',
  ]);
});

test('each cache has its own warm-up', async () => {
  expect((await runsOf({ warmup: 1 }))[0].requests).toEqual({ local: 0, peer: 2, origin: 1 });
  expect((await runsOf({ warmup: '2/0' }))[0].requests).toEqual({ local: 0, peer: 1, origin: 2 });
  await expect(runsOf({ warmup: 2 })).rejects.toThrow(
    /leaves cache 2 nothing to measure: it has only 2.*--warmup 10%/,
  );
});

describe('delays', () => {
  test.each([
    [{ delay: '50%' }, 200, { delay: 0.5, peerRttMs: null, peerDelay: '0.5' }],
    [{ delay: '0.5/0.25' }, 175, { delay: null, peerDelay: '0.5/0.25' }],
    [{ peerRtt: 5 }, 10, { delay: null, peerRttMs: 5, peerDelay: '5ms' }],
    [{ peerRtt: '5ms/0.02s' }, 25, { peerRttMs: null, peerDelay: '5ms/20ms' }],
  ])('%j makes the peer hits take %i ms', async (options, ms, fields) => {
    expect((await runsOf(options))[0]).toMatchObject({ latency: (600 + ms) / 1000, ...fields });
  });

  test.each([
    '0,0.5\n0.25,0\n',
    ',0.5\n0.25,\n',
    '\ufeff-;0,5\r\n0,25;-\r\n;\r\n',
    'Delays\n\n,a,b\na,0,50%\nb,25%,0',
    'from\t1\t2\n1\t0\t.5\n2\t.25\t0\n',
    ',0,1\n0,0,0.5\n1,0.25,0\n',
    ',10.0.0.9,10.0.0.2\n10.0.0.9,0,0.5\n10.0.0.2,0.25,0\n',
    '"0","0,5",\n"0,25","0",\n',
    ',a,b,remarks\na,0,0.5,far away\nb,0.25,0,moved in 2019\n',
    ',a,b,remarks\na,0,0.5,\nb,0.25,0,\n',
    ',site,a,b\na,Paris,0,0.5\nb,Lyon,0.25,0\n',
    'a,b,remarks\na,0,0.5,far\nb,0.25,0\n',
    ',1,2,note\n1,,0.5,far, and slow\n2,0.25,,\n',
    '0,0.5,far\n0.25,0,near\n',
  ])('a matrix has a row for each requester: %j', async (text) => {
    expect((await runsOf({ delay: scratchFile('delays.csv', text) }))[0].latency).toBe(0.775);
  });

  test.each([
    ['0,0.5\n0.25\n', /delays.csv:2: .* needs 2 values, not 1/],
    ['0,0.5\n0.25,0.1\n', /delays.csv:2: .* to itself/],
    ['0,\n0.25,0\n', /delays.csv:1: .* not a share/],
    ['0,5ms\n5ms,0\n', /--peer-rtt/],
    ['0,1,1\n1,0,1\n1,1,0\n', /3 rows of delays for 2 caches/],
    ['', /two or more caches/],
    [',cache2,cache1\ncache2,0,0.25\ncache1,0.5,0\n', /out of order/],
    [',2,1\n2,0,0.25\n1,0.5,0\n', /out of order/],
    [',b,a\na,0,0.5\nb,0.25,0\n', /out of order/],
    [',b,a,remarks\na,0,0.5,far\nb,0.25,0,\n', /out of order/],
    ['b,a\na,0,0.5\nb,0.25,0\n', /out of order/],
    [',a,b,remarks\na,0,0.5,far\nb,0.25,0,2019\n', /not 3. A remark that is only a number/],
    [',a,b,c\na,0,0.5,1\nb,0.25,0,1\n', /2 rows of delays, so each needs 2 values, not 3/],
  ])('a bad matrix is refused: %j', async (text, message) => {
    await expect(runsOf({ delay: scratchFile('delays.csv', text) })).rejects.toThrow(message);
  });
});

test.each([
  [{ size: '1XB' }, /"1XB" is not a size/],
  [{ size: '1/2/3' }, /--size has 3 values for 2 caches/],
  [{ caches: 0 }, /--caches/],
  [{ delay: 2 }, /share from 0 to 1/],
  [{ delay: '1..0..0.2' }, /ends before it starts/],
  [{ delay: 0.1, peerRtt: 5 }, /one of them/],
  [{ policy: 'ipc' }, /Did you mean icp/],
  [{ policy: 'icp:refesh=all' }, /Did you mean refresh/],
  [{ policy: 'two-exit:dup' }, /needs a value/],
  [{ policy: 'carp:names=a/a' }, /different name/],
  [{ evict: 'lru/sive' }, /Did you mean sieve/],
  [{ storage: 'disk' }, /squid-disk/],
  [{ size: '8000TB', caches: 2000 }, /at most 8,191 PB/],
  [{ policy: 'selfish:adapt=pid', ttl: 5 }, /never expire/],
  [{ policy: 'tree:delay=0.5', distance: '1@waypoint' }, /its own delay/],
  [{ ttl: '0' }, /at least 1ms/],
  [{ maxObject: '5%' }, /not a number of bytes/],
  [{ outcomes: 'o.csv', seeds: 2 }, /needs one run/],
])('%j is bad usage', async (options, message) => {
  const error = await runsOf(options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(UsageError);
  expect(error.message).toMatch(message);
});

test('results do not depend on the threads, and seeds give intervals', async () => {
  const zipf = await generateTrace('zipf', { requests: 5000, caches: 12, sizes: 'lognormal' });
  const options = { policy: 'icp,carp,tree:copy=0.5,digest:period=10s', evict: 'random', seeds: 3 };
  const result = await replay(zipf, { ...options, threads: 1 });
  expect(await replay(zipf, { ...options, threads: 3 })).toEqual(result);

  const latencies = result.runs
    .filter(({ policy }) => policy === 'icp')
    .map(({ latency }) => latency);
  const mean = latencies.reduce((a, b) => a + b) / 3;
  const deviation = Math.sqrt(latencies.reduce((sum, x) => sum + (x - mean) ** 2, 0) / 2);
  expect(deviation).toBeGreaterThan(0);
  // Student's t for two degrees of freedom.
  expect(result.summary[0].latency.high).toBeCloseTo(
    mean + (4.302653 * deviation) / Math.sqrt(3),
    6,
  );
});
