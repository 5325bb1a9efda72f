import { truncateSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import {
  advise,
  hitRatioCurve,
  htmlReport,
  objectUrl,
  openStore,
  readTrace,
  replay,
  saveTrace,
} from '../../src/index.js';
import { Random } from '../../src/support/random.js';
import { CensusTaker } from '../../src/trace/census.js';
import { memoryNotice } from '../../src/trace/reading/memory.js';
import { outputOf, runHere } from '../helpers/commands.js';
import { fixture, scratchFile } from '../helpers/files.js';

const OPTIONS = { policy: 'icp', size: '4MB', caches: 2, threads: 1 };
const hitShare = ({ local, peer, origin }) => (local + peer) / (local + peer + origin);

/** Zipf's law with an exponent of 1, so that a few objects take much of the traffic. */
const ROWS = (() => {
  const random = new Random(7);
  return Array.from({ length: 20_000 }, (_, i) => {
    const object = Math.floor(20_000 ** random.next());
    const own = new Random(object);
    return [
      1_700_000_000 + i,
      `u${random.below(20)}`,
      500 + own.below(4000),
      20 + own.below(400),
      object,
    ];
  });
})();

/** The sampling hash is fixed, so another salt in the URLs stands for another hash. */
const logWith = (salt, rows = ROWS) =>
  scratchFile(
    `sampled-${salt}.csv`,
    [
      'time,client,size,elapsed_ms,url',
      ...rows.map((row) => `${row.slice(0, -1)},/${salt}/${row.at(-1)}`),
      '',
    ].join('\n'),
  );
const runOn = async (path, sample, options) =>
  replay(await readTrace(path, { sample }), { ...OPTIONS, ...options });

test("over many hashes the intervals hold the whole log's figures, which the sample's own miss", async () => {
  const [truth] = (await runOn(logWith(0), 1)).runs;
  expect(truth).not.toHaveProperty('sampling');
  const runs = [];
  for (let salt = 0; salt < 60; salt++) runs.push((await runOn(logWith(salt), '10%')).runs[0]);

  const figures = {
    hitRatio: hitShare(truth.requests),
    byteHitRatio: hitShare(truth.bytes),
    latency: truth.latency,
  };
  for (const [name, value] of Object.entries(figures)) {
    const given = runs.map(({ sampling }) => sampling[name]);
    // 95% intervals miss more than 8 of 60 less than one time in a hundred.
    expect(
      given.filter(({ low, high }) => value < low || value > high).length,
      name,
    ).toBeLessThanOrEqual(8);
    expect(Math.max(...given.map(({ low, high }) => high - low)), name).toBeLessThan(0.15);
  }
  const worst = (hitsOf) =>
    Math.max(...runs.map((run) => Math.abs(hitsOf(run) - figures.hitRatio)));
  expect(worst(({ sampling }) => sampling.hitRatio.value)).toBeLessThan(0.025);
  expect(worst(({ requests }) => hitShare(requests))).toBeGreaterThan(0.1);
});

test('the weighted totals are those of the whole log, and its line gives each latency', async () => {
  const { runs } = await runOn(logWith(1), '20%', {
    policy: 'carp',
    delay: '0.2,0.7',
    chargeDetours: true,
  });
  for (const { sampling, delay } of runs) {
    const { requests, line, latency } = sampling.whole;
    expect(requests.local + requests.peer + requests.origin).toBeCloseTo(ROWS.length, 6);
    expect(hitShare(requests)).toBeCloseTo(sampling.hitRatio.value, 9);
    expect(line.base + delay * line.perDelay).toBeCloseTo(latency, 9);
    expect(sampling.latency.value).toBeCloseTo(latency, 9);
  }
});

test('threads and a trace file give the estimates that the log gives', async () => {
  const trace = await readTrace(logWith(1), { sample: '10%' });
  const path = scratchFile('sampled.trace', '');
  await saveTrace(trace, path);
  const options = { ...OPTIONS, policy: 'carp,home' };
  const estimates = async (each, threads) =>
    (await replay(each, { ...options, threads })).runs.map(({ sampling }) => sampling);
  expect(await estimates(await readTrace(path), 2)).toEqual(await estimates(trace, 1));
});

describe('what a sample cannot support', () => {
  test('a latency that one slow object decides is null, with a warning, and advice cannot tell', async () => {
    // The slow object is given one URL after another until it is sampled.
    let path;
    for (let id = 1e6; path === undefined; id++) {
      const log = logWith('slow', [
        ...ROWS.slice(0, 6000),
        ...Array(3).fill([1_700_006_000, 'u1', 900, 200_000, id]),
      ]);
      if ((await readTrace(log, { sample: '50%' })).originTimeMs.includes(200_000)) path = log;
    }
    const { runs, warnings } = await runOn(path, '50%', { size: '300KB' });
    expect(runs[0].sampling.latency).toBeNull();
    expect(warnings).toContainEqual(
      expect.stringContaining("too small to estimate this log's latency"),
    );
    const advice = await advise(await readTrace(path, { sample: '50%' }), {
      size: '300KB',
      proxy: 'none',
      seeds: 2,
    });
    expect(advice.doubts.map(({ reason }) => reason)).toEqual(['small-sample']);
  });

  /** The first of these logs whose 10% sample has no URL that ends in "rare". */
  async function without(name, rowsFor) {
    for (let salt = 0; ; salt++) {
      const log = logWith(`${name}${salt}`, rowsFor());
      const trace = await readTrace(log, { sample: '10%' });
      const urls = Array.from(trace.sizeBytes, (_, id) => objectUrl(trace, id));
      if (!urls.some((url) => url.endsWith('rare'))) return log;
    }
  }
  const ROOMY = { caches: 1, policy: 'isolated', size: '10GB' };

  test('a URL with half of the requests, which the sample lacks, widens the interval', async () => {
    // Every other object is requested four times, and so hits three times in four.
    const log = await without('check', () =>
      Array.from({ length: 16_000 }, (_, i) => [i, 'u1', 900, 50, i % 2 ? 'rare' : (i / 2) % 2000]),
    );
    const { runs, warnings } = await runOn(log, '10%', ROOMY);
    const { low, high } = runs[0].sampling.hitRatio;
    expect([low <= 13_999 / 16_000, high >= 13_999 / 16_000]).toEqual([true, true]);
    expect(warnings).toContainEqual(expect.stringContaining('points too high or too low'));
  });

  test('so do a few huge and slow downloads, also when they come from a trace file', async () => {
    const log = await without('huge', () => [
      ...ROWS,
      ...[1, 2, 3].map((id) => [1_700_020_000, 'u1', 5e7, 2e6, `${id}rare`]),
    ]);
    await saveTrace(await readTrace(log, { sample: '10%' }), `${log}.trace`);
    const [whole] = (await runOn(log, undefined, ROOMY)).runs;
    for (const path of [log, [`${log}.trace`, logWith('more', ROWS.slice(0, 9))]]) {
      const { byteHitRatio, latency } = (await runOn(path, '10%', ROOMY)).runs[0].sampling;
      expect(byteHitRatio?.low ?? 0).toBeLessThanOrEqual(hitShare(whole.bytes));
      expect(latency?.high ?? 1).toBeGreaterThanOrEqual(whole.latency);
    }
  });

  test("a limit on a proxy's bandwidth is scaled with the sample", async () => {
    const log = logWith(
      'even',
      ROWS.map((row, i) => [...row.slice(0, -1), i % 4000]),
    );
    const limited = { ...ROOMY, policy: 'shared:rate=1KB:excess=block' };
    const [[whole], [half]] = await Promise.all(
      [undefined, '50%'].map(async (sample) => (await runOn(log, sample, limited)).runs),
    );
    expect(hitShare(whole.requests)).toBeLessThan(0.5);
    expect(Math.abs(half.sampling.hitRatio.value - hitShare(whole.requests))).toBeLessThan(0.08);
  });

  test('a handful of objects leaves the hit ratio wide open', async () => {
    const { runs, warnings } = await runOn(logWith(2), '0.3%');
    expect(runs[0].sampling).toMatchObject({ hitRatio: { low: 0, high: 1 }, latency: null });
    expect(warnings).toContainEqual(expect.stringContaining('points too high or too low'));
  });

  test('a trace file without a census, and a curve, say that they describe the sample', async () => {
    const old = await replay(
      await readTrace(fixture('releases/0.2.0-dev.1/headers.trace')),
      OPTIONS,
    );
    expect(old.runs[0]).not.toHaveProperty('sampling');
    expect(old.warnings).toContainEqual(expect.stringContaining('too old to say how far'));
    const { warnings } = await hitRatioCurve(await readTrace(logWith(1), { sample: '10%' }));
    expect(warnings).toContainEqual(expect.stringContaining('describe the 10.0% sample'));
  });
});

test("advice on a sample has the whole log's gain and hits within its margins", async () => {
  const options = { size: '4MB', caches: 2, proxy: 'none', seeds: 3, threads: 1 };
  const [whole, sampled] = await Promise.all(
    [1, '10%'].map(async (sample) => advise(await readTrace(logWith(3), { sample }), options)),
  );
  const of = ({ ranking }, name) => ranking.find(({ policy }) => policy === name);
  expect(sampled.winner).toBe(whole.winner);
  expect(of(sampled, 'isolated').behind.low).toBeLessThan(of(whole, 'isolated').behind.mean);
  expect(of(sampled, 'isolated').behind.high).toBeGreaterThan(of(whole, 'isolated').behind.mean);
  expect(
    Math.abs(of(sampled, 'icp').requests.origin - of(whole, 'icp').requests.origin),
  ).toBeLessThan(0.025);
  expect(sampled.notes).toContainEqual(expect.stringContaining('10.0% sample'));
  expect(Number.isInteger(sampled.runs[0].requests.origin)).toBe(true);
});

test('the table, the CSV, the database and the report show the estimates', async () => {
  const db = scratchFile('sampled.db', '');
  const args = [
    'replay',
    logWith(1),
    '--sample',
    '10%',
    '--policy',
    'isolated,icp',
    '--size',
    '4MB',
    '--caches',
    '2',
  ];
  const { hitRatio, latency } = (await runOn(logWith(1), '10%')).runs[0].sampling;
  const [value, low, high] = [hitRatio.value, hitRatio.low, hitRatio.high].map(
    (share) => `${(100 * share).toFixed(1)}%`,
  );
  const cell = `${value} (${low} to ${high})`;
  expect(await outputOf(...args, '--db', db)).toContain(cell);
  expect(await outputOf(...args, '--no-db', '--csv')).toContain(`,${latency.low},${latency.high}`);
  expect((await runHere(['compare', '--db', db])).stderr).toContain('describe only the sample');

  const store = openStore(db);
  expect(
    store.query("SELECT estimated_latency, hit_ratio_low FROM estimates WHERE policy = 'icp'").rows,
  ).toEqual([[latency.value, hitRatio.low]]);
  const { html } = await htmlReport(store);
  store.close();
  expect(html).toContain(cell);
  expect(html).toContain(`The latency of icp is ${latency.value.toFixed(4)}`);
});

test('the census finds the most requested URLs among many more than it has room for', () => {
  const census = new CensusTaker();
  const random = new Random(3);
  for (let i = 0; i < 1_000_000; i++)
    census.count(i % 100 ? random.below(2 ** 31) : (i / 100) % 50, i % 7, 9, false);
  const { hash, requests, largestMs } = census.finish();
  expect(hash.toSorted((a, b) => a - b)).toEqual([...Array(50).keys()]);
  expect(Math.min(...requests)).toBeGreaterThanOrEqual(198);
  expect(new Set(largestMs)).toEqual(new Set([6]));
});

describe('a log that is too large for memory', () => {
  const start = {
    share: 0.0001,
    sample: 1,
    requests: 10_000,
    urls: 8000,
    urlBytes: 400_000,
    hasExchanges: false,
  };

  test('is told which sample would fit', () => {
    expect(memoryNotice(start, 2 ** 36)).toBeUndefined();
    expect(memoryNotice(start, 2 ** 30)).toMatch(
      /needs about 6\.\d GB of memory, and 1\.0 GB is free.*--sample 10%/,
    );
    expect(memoryNotice({ ...start, sample: 0.1 }, 2 ** 30)).toContain('--sample 1%');
    expect(memoryNotice({ ...start, share: 1e-5 }, 2 ** 40)).toMatch(
      /more requests than a trace can hold.*--sample 20%/,
    );
  });

  test('is told at its start', async () => {
    const path = logWith('huge', Array(6).fill(ROWS).flat());
    truncateSync(path, 2 ** 40);
    const stop = new AbortController();
    const onNotice = (notice) => stop.abort(new Error(notice));
    await expect(readTrace(path, { onNotice, signal: stop.signal })).rejects.toThrow(
      /To judge by its start.*--sample/,
    );
  });
});
