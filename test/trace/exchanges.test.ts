import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ABORTED_RESULT, RESULTS } from '../../src/trace/exchanges.js';
import { traceIdentity } from '../../src/trace/identity.js';
import { readTrace } from '../../src/trace/reading/read-trace.js';
import { originTimeWarning } from '../../src/trace/reading/warnings.js';
import { optionsOf } from '../../src/trace/rules.js';
import { saveTrace } from '../../src/trace/save-trace.js';
import { fixture, scratch } from '../helpers/files.js';
import { common, csv, CSV_HEADER, logFile, native, read, REQUESTS, START } from '../log/logs.js';

let files = 0;
async function saved(trace) {
  const path = join(scratch, `exchanges-${++files}.trace`);
  await saveTrace(trace, path);
  return path;
}

test.each([
  ['TCP_MISS', 'HIER_DIRECT', RESULTS.miss],
  ['TCP_MISS', 'HIER_NONE', RESULTS.joined],
  ['TCP_MISS_ABORTED', 'CD_SIBLING_HIT', RESULTS.sibling + ABORTED_RESULT],
  ['TCP_HIT_TIMEDOUT', 'HIER_NONE', RESULTS.hit + ABORTED_RESULT],
  ['TCP_MEM_HIT', 'HIER_NONE', RESULTS.memoryHit],
  ['TCP_INM_HIT', 'HIER_NONE', RESULTS.memoryHit],
  ['TCP_REFRESH_UNMODIFIED', 'HIER_DIRECT', RESULTS.unmodified],
  ['TCP_REFRESH_HIT', 'DIRECT', RESULTS.unmodified],
  ['TCP_REFRESH_MODIFIED', 'HIER_DIRECT', RESULTS.modified],
  ['TCP_REFRESH_MISS', 'DIRECT', RESULTS.modified],
  ['TCP_REFRESH_FAIL_OLD', 'HIER_DIRECT', RESULTS.stale],
  ['TCP_REFRESH_FAIL_ERR', 'HIER_DIRECT', RESULTS.miss],
  ['TCP_CLIENT_REFRESH_MISS', 'HIER_DIRECT', RESULTS.reload],
  ['TCP_DENIED', 'HIER_NONE', RESULTS.unknown],
])('%s with %s', async (result, code, expected) => {
  const line = native({ result, hierarchy: `${code}/-` });
  // The second line is not for the byte scanner.
  expect([...(await read([line, `${line} more`])).exchanges.result]).toEqual([expected, expected]);
});

test('a trace says what its times and sizes mean', async () => {
  const squid = { timeIs: 'end', countsHeaders: true, writer: 'squid' };
  const unknown = { timeIs: 'start', countsHeaders: false, writer: null };
  for (const name of ['squid', 'common', 'json']) {
    expect((await readTrace(fixture(`squid/formats/${name}.log`))).exchanges).toMatchObject(squid);
  }
  expect((await read([CSV_HEADER, ...REQUESTS.map(csv)])).exchanges).toMatchObject(unknown);
  const started = await read([`${START}.000 900 /a`], { logformat: '%tS %tu %ru' });
  expect([started.exchanges.timeIs, started.timeMs[0]]).toEqual(['start', 1000 * START]);
  const mixed = await readTrace([logFile([native()]), logFile(REQUESTS.map(common))]);
  expect(mixed.exchanges).toMatchObject(unknown);
  expect(Math.max(...mixed.exchanges.elapsedMs)).toBe(0);
});

/** Every value follows from the request's time. One object in ten never has a size. */
const row = (at) => [
  START + at,
  `/${at % 50}`,
  at % 10 && 100 + at,
  at,
  at % 3 ? 200 : 304,
  at % 4 ? at : '-',
];
const table = (part, more = '') =>
  logFile([
    `time,url,size,elapsed,status,age${more}`,
    ...Array.from({ length: 100 }, (_, i) => row(3 * i + part).join() + more),
  ]);

test.each([{}, { sample: '50%' }])('exchanges stay with their requests under %j', async (rules) => {
  const logs = [table(0, ',etag'), table(1), table(2)];
  const direct = await readTrace(logs, rules);
  const merged = await readTrace([await saved(await readTrace(logs.slice(0, 2), rules)), logs[2]]);
  expect(direct.counts.skipped['no-size']).toBeGreaterThan(0);
  for (const { exchanges, timeMs } of [direct, merged, await readTrace(await saved(direct))]) {
    const ats = [...timeMs].map((ms) => ms / 1000 - START);
    expect([...exchanges.elapsedMs]).toEqual(ats);
    expect([...exchanges.loggedBytes]).toEqual(ats.map((at) => 100 + at));
    expect([...exchanges.status]).toEqual(ats.map((at) => (at % 3 ? 200 : 304)));
    expect([...exchanges.headers.ageS]).toEqual(ats.map((at) => (at % 4 ? at : NaN)));
    expect(Object.keys(exchanges.headers)).toEqual(['ageS']);
    expect(exchanges.headers.ageS.buffer).toBeInstanceOf(SharedArrayBuffer);
  }
});

test.each([{}, { originTime: 'median', sizeRule: 'versions' }])(
  'leaving exchanges out changes nothing else under %j',
  async (rules) => {
    const log = fixture('squid/formats/mime-headers.log');
    const trace = await readTrace(log, rules);
    for (const path of [log, await saved(trace)]) {
      const lean = await readTrace(path, rules, { exchanges: false });
      expect(lean).toEqual({ ...trace, exchanges: undefined });
      expect(await readTrace(await saved(lean))).toEqual(lean);
    }
  },
);

test('a trace file of version 1 has no exchanges or totals, and nor has a merge with it', async () => {
  const [old, log] = [fixture('releases/0.1.0/squid.trace'), logFile([native()])];
  for (const paths of [[old], [log, old], [await saved(await readTrace(log)), old]]) {
    const { exchanges, input } = await readTrace(paths);
    expect([exchanges, input.totals]).toEqual([undefined, undefined]);
  }
  expect(traceIdentity(await readTrace(fixture('squid/formats/squid.log')))).toBe(
    traceIdentity(await readTrace(old)),
  );
});

test('--origin-time largest is remembered where it was given, and makes no other trace', async () => {
  const log = logFile([native()]);
  const largest = { originTime: 'largest' };
  const [usual, given] = [await readTrace(log), await readTrace(log, largest)];
  expect(usual.input.rules).not.toHaveProperty('largestGiven');
  expect([usual, given].map(({ input }) => optionsOf(input.rules))).toEqual([{}, largest]);
  expect(traceIdentity(given)).toBe(traceIdentity(usual));
  const paths = [await saved(usual), await saved(given)];
  for (const trace of [
    await readTrace(paths[0], largest),
    await readTrace(paths[1]),
    await readTrace(paths),
  ]) {
    expect(trace.input.rules.largestGiven).toBe(true);
  }
});

test("a sibling's added headers make no new version, nor do later hits on that copy", async () => {
  const lines = [
    { size: 1000 },
    { size: 1114, hierarchy: 'SIBLING_HIT/p' },
    { size: 1120, result: 'TCP_HIT' },
    { size: 1000 },
    { size: 2000, result: 'TCP_REFRESH_MODIFIED' },
    { size: 1120, result: 'TCP_HIT' },
  ].map(native);
  expect([...(await read(lines, { sizeRule: 'versions' })).object]).toEqual([0, 0, 0, 0, 1, 1]);
});

test.each(['largest', 'versions'])('totals count the kept requests under %s', async (sizeRule) => {
  const lines = [
    { elapsed: 100 },
    { elapsed: 300 },
    { elapsed: 500, result: 'TCP_REFRESH_UNMODIFIED' },
    { status: 304, result: 'TCP_INM_HIT' },
    { status: 206, result: 'TCP_MISS_ABORTED' },
    { url: '/unsized', size: 0 },
    { url: '/unsized', size: 0, status: 304 },
    { status: 404 },
  ].map(native);
  expect((await read(lines, { sizeRule })).input.totals).toEqual({
    ...{ revalidations: 1, notModified: 1, ranges: 1, aborts: 1 },
    ...{ fetches: 2, fetchMs: 400, largestFetchMs: 1000, popular: 0, popularRefetched: 0 },
  });
});

test('a warning says where the largest times inflate the mean fetch', async () => {
  const lines = [200, 200, 200, 7400].map((elapsed) => native({ elapsed }));
  const lean = await readTrace(logFile(lines), {}, { exchanges: false });
  expect(originTimeWarning(lean)).toMatch(/7\.4 s where the log says 2\.0 s.*--origin-time median/);
  expect(originTimeWarning(await read(lines, { originTime: 'median' }))).toBeUndefined();
  // A popular object that is slow indeed inflates nothing.
  const hits = Array(50).fill(native({ result: 'TCP_HIT', elapsed: 0 }));
  const others = ['/a', '/b', '/c'].map((url) => native({ url }));
  expect(originTimeWarning(await read([lines[3], ...hits, ...others]))).toBeUndefined();
});
