import { expect, test } from 'vitest';
import { describeTrace } from '../../src/trace/describe.js';
import { runHere } from '../helpers/commands.js';
import { coopcache } from '../helpers/files.js';
import { logFile, native, read, text } from '../log/logs.js';

const LOG = text(
  [
    { at: 0, url: '/a', size: 1024, elapsed: 100 },
    { at: 60, url: '/a', size: 1024, elapsed: 1, result: 'TCP_MEM_HIT' },
    { at: 90, url: '/a', size: 1024, elapsed: 9, hierarchy: 'SIBLING_HIT/p' },
    { at: 600, url: '/b', size: 3072, elapsed: 200, client: '10.0.0.2' },
    { at: 601, url: 'a.test:443', size: 2048, method: 'CONNECT' },
  ].map(native),
);
const inspect = (input, ...flags) => coopcache(['inspect', '-', ...flags], { input });

test('the report for a person', () => {
  const { stdout, stderr, status } = inspect(LOG);
  expect([status, stderr]).toEqual([0, '']);
  expect(stdout.replace(/ +/g, ' ').split('\n')).toEqual([
    `standard input: squid format, ${LOG.length} B`,
    "4 requests for 2 objects from 2 clients: 80.0% of the log's requests, 75.0% of its bytes",
    '',
    'Lines count share logged bytes',
    'kept as requests 4 80.0% 6.0 KB',
    'skipped: CONNECT tunnels 1 20.0% 2.0 KB',
    'malformed 0 0.0%',
    'all 5 100.0% 8.0 KB',
    '',
    'Span 2026-03-03 10:15:01 to 2026-03-03 10:25:01 UTC (10 min)',
    'Requests a client median 1, mean 2, from 1 to 3',
    ' the busiest tenth of the clients made 75.0% of them',
    'Object size median 1.0 KB, mean 2.0 KB, from 1.0 KB to 3.0 KB',
    'Bytes 4.0 KB distinct, 6.0 KB requested if every reply is the whole object',
    'Origin time median 100 ms, mean 150 ms, from 100 ms to 200 ms',
    'One-timers 1 object, 50.0% of all',
    'Popularity too few repeated objects for a Zipf fit',
    'Infinite cache hits 50.0% of requests and 33.3% of bytes, if all can be cached; latency 0.600',
    'The proxy logged 25.0% local hits (fresh or revalidated), 25.0% sibling hits, 50.0% misses',
    '',
    'For --proxy squid, learnt from its result tags',
    'Uncacheable 0.0% of requests, for 0.0% of objects',
    'Fresh for 100.0% longer or never seen to expire (shares of requests)',
    'Lifetimes 1 bounded by hits and revalidations, 1 estimated from other objects',
    'Partial replies 0.0% are 304s, 0.0% ranges and 0.0% cut short',
    'Changes 0 requests found a new version',
    '',
    expect.stringMatching(/^Caching headers in the log give a sharper prediction/),
    expect.stringMatching(/^logformat coopcache /),
    'access_log /var/log/squid/headers.log coopcache',
    '',
  ]);
});

test('the report claims nothing that the log lacks', () => {
  const { stdout } = inspect('time,url\n5,/a\n65,/a\n');
  expect(stdout).toContain('columns: url=url,time=time');
  expect(stdout).toMatch(/Span +60 s/);
  expect(stdout).not.toMatch(/1970|of bytes|Origin time|client|proxy logged/);
});

test('--json and --csv give the counts', () => {
  const counts = { lines: 5, requests: 4, objects: 2, clients: 2, malformed: 0 };
  expect(JSON.parse(inspect(LOG, '--json').stdout).trace).toEqual({
    ...counts,
    skipped: { tunnel: 1 },
  });
  expect(inspect(LOG, '--csv').stdout).toBe(
    'lines,requests,objects,clients,malformed,skipped_tunnel\n5,4,2,2,0,1\n',
  );
});

test.each([
  [[logFile('nothing to see\n')], 1],
  [[logFile(LOG), '--format', 'iis'], 2],
])('a refusal prints a message and no result (%#)', async (args, expected) => {
  const { stdout, stderr, status } = await runHere(['inspect', ...args]);
  expect([status, stdout]).toEqual([expected, '']);
  expect(stderr).toMatch(/^error: /);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test('the Zipf fit finds the exponent that made the log', async () => {
  const lines = Array.from({ length: 200 }, (_, i) =>
    Array(Math.round(1000 / (i + 1) ** 0.8)).fill(`1 ${i} 100`),
  ).flat();
  const { zipf } = describeTrace(await read(lines));
  expect(zipf.exponent).toBeCloseTo(0.8, 2);
  expect(zipf.rSquared).toBeGreaterThan(0.999);
});
