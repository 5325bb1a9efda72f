import { expect, test } from 'vitest';
import { readTrace } from '../../src/trace/reading/read-trace.js';
import { skewWarning } from '../../src/trace/reading/warnings.js';
import { scratchFile } from '../helpers/files.js';
import { column, logFile, native, read, REQUESTS, text, warningsOf } from '../log/logs.js';

const LINES = REQUESTS.map(native);
const at = (...times) => times.map((time) => native({ at: time }));

test('a clean log has no warnings, even a little out of order', async () => {
  expect((await read(at(5, 3, 9))).input.warnings).toEqual([]);
});

test('timestamps that step back by minutes stay in file order', async () => {
  const trace = await read(at(0, 600, 0));
  expect(column(trace, 'at')).toEqual([0, 600, 0]);
  expect(warningsOf(trace)).toMatch(/:3: the timestamps step back by 10 min/);
});

test('the same file twice, or a copy of it', async () => {
  const path = logFile(LINES);
  expect(warningsOf(await readTrace([path, path]))).toContain('is given twice');
  expect(warningsOf(await readTrace([path, logFile(LINES)]))).toContain('is the same as');
});

test('files that share requests', async () => {
  const trace = await readTrace([logFile(LINES.slice(0, 4)), logFile(LINES.slice(2))]);
  expect(warningsOf(trace)).toContain('overlap: 2 requests');
});

test("rotated files that share minutes, but not siblings' logs", async () => {
  const files = (a, b) => [scratchFile(a, text(at(0, 600))), scratchFile(b, text(at(300, 900)))];
  expect(warningsOf(await readTrace(files('a.log.1', 'a.log')))).toContain('overlap by 5 min');
  expect(warningsOf(await readTrace(files('c1.log', 'c2.log')))).toBe('');
});

test('a log of mostly tunnels', async () => {
  const tunnels = Array(9).fill(native({ method: 'CONNECT', url: 'a.test:443' }));
  const warning = warningsOf(await read([native(), ...tunnels]));
  expect(warning).toContain(
    'Little is cacheable: 10.0% of the requests. 90.0% are CONNECT tunnels',
  );
  expect(warning).toContain("Today's forward proxies are often 75 to 95% CONNECT tunnels");
});

test('a --peer that never appears', async () => {
  expect(warningsOf(await read(LINES, { peer: '10.0.0.9' }))).toBe(
    'No line comes from --peer 10.0.0.9.',
  );
});

test('--user login without logins', async () => {
  expect(warningsOf(await read(LINES, { user: 'login' }))).toContain('No request has a login name');
});

test('no sizes, no clients and no elapsed times', async () => {
  const trace = await read(['url', '/a', '/b']);
  expect([...trace.sizeBytes, ...trace.originTimeMs]).toEqual([1, 1, 1, 1]);
  expect(trace.counts.clients).toBe(0);
  expect(warningsOf(trace)).toMatch(/every origin time is 1.*counts objects.*on its own/s);
});

test.each(['', '-'])('fields that hold %j on every line count as missing', async (blank) => {
  const trace = await read([
    'url,size,client,elapsed',
    ...['/a', '/b'].map((url) => `${url},5,${blank},${blank}`),
  ]);
  expect(trace.counts.clients).toBe(0);
  expect(warningsOf(trace)).toMatch(/no elapsed times.*no clients/s);
});

test('a few clients that make most of the requests', async () => {
  const quiet = Array.from({ length: 9 }, (_, i) => native({ client: `pc${i}` }));
  expect(skewWarning(await read(quiet))).toBeUndefined();
  const skewed = await read([...quiet, ...Array(21).fill(native())]);
  expect(skewWarning(skewed)).toContain('1 client of 10 made 70.0% of the requests');
});
