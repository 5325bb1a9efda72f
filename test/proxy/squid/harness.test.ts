// The parts of the live harness that need no Squid.
import { once } from 'node:events';
import { get } from 'node:http';
import { expect, it, onTestFinished, vi } from 'vitest';
import { advisedLines } from '../../../scripts/squid/lines.js';
import { countOutcomes } from '../../../scripts/squid/outcomes.js';
import { sendOnTime } from '../../../scripts/validate/driver.js';
import { startOrigin } from '../../../scripts/validate/origin.js';

const line = (client, result, bytes, hierarchy) =>
  `1.000     5 ${client} ${result} ${bytes} GET http://o/a - ${hierarchy}/- -\n`;

it("counts Squid's outcomes for its clients only", () => {
  const log = [
    line('127.0.1.1', 'TCP_INM_HIT/304', 1, 'HIER_NONE'),
    line('127.0.1.1', 'TCP_HIT_ABORTED/200', 2, 'HIER_NONE'),
    line('127.0.1.2', 'TCP_REFRESH_UNMODIFIED/200', 4, 'HIER_DIRECT'),
    line('127.0.1.2', 'TCP_REFRESH_MODIFIED/200', 8, 'HIER_DIRECT'),
    line('127.0.1.2', 'TCP_MISS_ABORTED/000', 0, 'HIER_NONE'),
    line('127.0.1.2', 'TCP_MISS/200', 128, 'HIER_NONE'),
    line('127.0.1.3', 'TCP_MISS/206', 16, 'SIBLING_HIT'),
    line('127.0.1.1', 'TCP_MISS/404', 32, 'HIER_DIRECT'),
    line('127.128.0.2', 'TCP_HIT/200', 64, 'HIER_NONE'),
    '1.000     5 127.0',
  ].join('');
  expect(countOutcomes([log], '127.0.1.0/24')).toEqual({
    requests: 7,
    outcomes: { local: 3, revalidated: 1, miss: 2, sibling: 1 },
    loggedBytes: { local: 131, revalidated: 4, miss: 8, sibling: 16 },
  });
});

it('changes only the addresses, ports and paths of advised lines', () => {
  const caches = [
    { address: '127.128.0.1', httpPort: 11, backPort: 12, icpPort: 13 },
    { address: '127.128.0.2', httpPort: 21, backPort: 22, icpPort: 23 },
  ];
  const place = { self: caches[0], caches, folder: '/f' };
  const hosts = ['a.invalid', 'b.invalid'];
  const pairs = [
    ['http_port 3129', 'http_port 127.128.0.1:12'],
    ['icp_port 3130', 'icp_port 13'],
    ['cache_peer b.invalid sibling 3128 3130 a', 'cache_peer 127.128.0.2 sibling 21 23 a'],
    ['cache_peer b.invalid parent 3129 0 carp', 'cache_peer 127.128.0.2 parent 22 0 carp'],
    ['cache_dir ufs /var/spool/squid 3128 16 256', 'cache_dir ufs /f/spool 3128 16 256'],
    ['cache_mem 3130 MB', 'cache_mem 3130 MB'],
  ];
  const text = (side) => pairs.map((pair) => pair[side]).join('\n');
  expect(advisedLines(text(0), hosts, place)).toBe(text(1));
  expect(() => advisedLines('cache_peer c.invalid parent 3129 0', hosts, place)).toThrow(
    'No cache',
  );
});

it('sends a request on time while an earlier one is unanswered', async () => {
  const startMs = Date.now();
  let answerFirst;
  let secondMs;
  const fetch = async ({ timeMs }) => {
    if (timeMs === 0) return new Promise((resolve) => (answerFirst = resolve));
    secondMs = Date.now() - startMs;
    answerFirst();
  };
  const timing = await sendOnTime([{ timeMs: 0 }, { timeMs: 50 }], { fetch, startMs });
  expect(timing.mostInFlight).toBe(2);
  expect(secondMs).toBeGreaterThan(45);
});

it('fails if the last reply is wrong', async () => {
  const fetch = () => Promise.reject(new Error('status 503'));
  await expect(sendOnTime([{ timeMs: 0 }], { fetch, startMs: 0 })).rejects.toThrow('status 503');
});

it('counts only the bytes that the origin sent before a hang-up', async () => {
  const origin = await startOrigin('127.0.0.1');
  onTestFinished(origin.stop);
  const ask = async (path) =>
    (await once(get({ host: origin.address, port: origin.port, path }), 'response'))[0];
  expect((await ask('/missing')).statusCode).toBe(404);
  origin.serve(({ url }) =>
    url === '/slow'
      ? { status: 206, bodyBytes: 2 * 65_536, transferMs: 120_000 }
      : { status: 200, bodyBytes: 100_000, waitMs: 20 },
  );
  expect(Buffer.concat(await (await ask('/whole')).toArray())).toHaveLength(100_000);
  (await ask('/slow')).destroy();
  await vi.waitUntil(() => origin.counts.cutShort > 0, { timeout: 50_000 });
  expect(origin.counts).toEqual({
    requests: 2,
    byStatus: { 200: 1, 206: 1 },
    bodyBytes: 165_536,
    cutShort: 1,
    waitMs: expect.any(Number),
  });
  expect(origin.counts.waitMs).toBeGreaterThanOrEqual(20);
  expect(origin.counts.waitMs).toBeLessThan(60_000);
});
