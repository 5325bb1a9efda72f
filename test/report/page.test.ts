import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { generateTrace, hitRatioCurve, replay, table4 } from '../../src/index.js';
import { outputOf, runHere } from '../helpers/commands.js';
import { scratch, scratchFile } from '../helpers/files.js';
import { traceOf } from '../helpers/run.js';
import { syntheticTrace } from '../helpers/synthetic.js';
import { addModelCheck, databaseOf, reportOn, withSqlite } from './stored.js';

const trace = await syntheticTrace(2000);
const replayed = async (options, on = trace) => [on, await replay(on, { threads: 1, ...options })];
const reportOf = (...experiments) => reportOn(databaseOf(...experiments));
const SMALL_TABLE = { size: '5%/10%', warmup: 0, step: 0.25, threads: 1 };

// Client 2 asks for what client 1 has just fetched, so under icp half the requests cost D.
const shared = await traceOf([0, 1, 2, 3].map((i) => [i, 1 + (i % 2), i >> 1]));
const PAIR = { caches: 2, size: '1MB', assign: 'round-robin', policy: 'isolated,icp' };

describe('the finding', () => {
  test('names the winner, its margin and who gains', async () => {
    const report = await reportOf(await replayed({ ...PAIR, delay: '0.2,1' }, shared));
    expect(report.texts('h1')).toEqual(['At D = 0.2, icp is fastest']);
    expect(report.texts('.lead')[0]).toContain('0.6000, 40.0% below');
    expect(report.rows('latency')).toEqual([
      ['icp', '0.6000', '1.0000'],
      ['isolated', '1.0000', '1.0000'],
    ]);
    expect(report.rows('caches')).toEqual([['icp', 'none', '1', '0.0%', '80.0%']]);
  });

  test('says when cooperation gains nothing, and when it gains only bytes', async () => {
    const report = await reportOf(await replayed({ ...PAIR, size: 100, delay: 1 }, shared));
    expect(report.texts('h1')).toEqual(['At D = 1, cooperation is no faster']);
    expect(report.texts('.lead')[0]).toContain('Under icp, origins send 50.0% fewer bytes.');
    const apart = await traceOf([0, 1, 2, 3].map((i) => [i, 1 + (i % 2), i]));
    expect((await reportOf(await replayed({ ...PAIR, size: 100 }, apart))).texts('h1')).toEqual([
      'At D = 0.2, cooperation gains nothing',
    ]);
  });

  // Two clients share a loop over 30 objects. Where all fit, the two policies fetch and hop alike.
  const loop = (rounds) =>
    traceOf(Array.from({ length: 60 * rounds }, (_, i) => [i, 1 + (i % 2), (i >> 1) % 30]));

  test('says so if the caches that tie never filled, and draws both lines', async () => {
    const options = { ...PAIR, policy: 'icp,two-exit:dup=1', delay: '0,0.2' };
    const report = await reportOf(await replayed(options, await loop(3)));
    expect(report.texts('h1')).toEqual([
      'At D = 0.2, icp and two-exit:dup=1 tie, but the caches never filled',
    ]);
    expect(report.texts('.warnings li')).toContainEqual(expect.stringContaining('never filled'));
    const { svg } = report.charts.find(({ file }) => file === 'latency.svg');
    const drawn = svg.match(/<g [^>]*aria-label="line"[^>]*>/g);
    expect(drawn.map((line) => line.includes('stroke-dasharray'))).toEqual([false, true]);
  });

  test('names a winner only if it wins at every size', async () => {
    // Proxy-only hops on half the requests. ICP's copies never pay a hop again, if there is room.
    const options = { ...PAIR, policy: 'icp,icp:proxy-only' };
    const objects = await traceOf(
      Array.from({ length: 600 }, (_, i) => [i, 1 + ((i + (i >> 1)) % 2), (i >> 1) % 30]),
    );
    const at = async (size) => reportOf(await replayed({ ...options, size }, objects));
    expect((await at('3000,6000')).texts('h1')).toEqual(['At D = 0.2, icp is fastest']);
    const mixed = await at('3000,1500');
    expect(mixed.texts('h1')).toEqual(['At D = 0.2, which policy is fastest depends on the size']);
    expect(mixed.texts('.lead')[0]).toContain('icp:proxy-only at 1500; icp at 3000.');
  });

  test('says where the lead changes', async () => {
    const report = await reportOf(await replayed({ policy: 'isolated,carp', delay: '0,0.1,1' }));
    expect(report.texts('.lead')[0]).toContain('carp from D = 0 to 0.1, then isolated at D = 1.');
  });

  test('does not call a lead clear that holds only over the runner-up', async () => {
    const [, result] = await replayed({ policy: 'icp,two-exit,carp', seeds: 2 });
    const latencies = { icp: [0.5, 0.6], 'two-exit': [0.51, 0.6101], carp: [0.7, 0.55] };
    for (const run of result.runs) run.latency = latencies[run.policy][run.seed - 1];
    expect((await reportOf([trace, result])).texts('h1')).toEqual([
      'At D = 0.2, icp and carp are too close to call',
    ]);
  });

  test.each([
    [[0.5, 0.7, 0.6], [0.51, 0.711, 0.61], 'icp is fastest'],
    [[0.5, 0.7, 0.6], [0.6, 0.65, 0.6], 'icp and carp are too close to call'],
  ])('pairs %j with %j by seed: %s', async (icp, carp, verdict) => {
    const [, result] = await replayed({ policy: 'icp,carp', seeds: 3 });
    for (const run of result.runs) run.latency = { icp, carp }[run.policy][run.seed - 1];
    const report = await reportOf([trace, result]);
    expect(report.texts('h1')).toEqual([`At D = 0.2, ${verdict}`]);
    expect(report.rows('latency')[0]).toEqual(['icp', '0.6000']);
  });
});

describe('only sections with data are shown', () => {
  test('a replay', async () => {
    const { sections } = await reportOf(await replayed({ policy: 'isolated' }));
    expect(sections).toEqual(['latency', 'outcomes', 'repeat']);
  });

  test('a curve', async () => {
    const report = await reportOf([trace, await hitRatioCurve(trace)]);
    expect(report.sections).toEqual(['size', 'repeat']);
    expect(report.texts('#size text').filter((text) => /^\d+ [KM]B$/.test(text))).toHaveLength(5);
  });

  test('a Table 4, as a mean over its seeds', async () => {
    const tables = [1, 2].map((seed) => table4(trace, { ...SMALL_TABLE, seed }));
    const [first, second] = await Promise.all(tables);
    const report = await reportOf([trace, first], [trace, second]);
    expect(report.sections).toEqual(['table4', 'duplication', 'repeat']);
    expect(report.rows('table4').map((row) => row[4])).toEqual(
      first.rows.map(({ min }, i) => ((min.latency + second.rows[i].min.latency) / 2).toFixed(4)),
    );
  });

  test("a model's newest check", async () => {
    const db = databaseOf();
    addModelCheck(db, 'che', { cacheSize: 100 }, 'hit ratio', 0.9, 0.4);
    addModelCheck(db, 'che', { cacheSize: 100 }, 'hit ratio', 0.5, 0.4);
    const report = await reportOn(db);
    expect(report.sections).toEqual(['models', 'repeat']);
    expect(report.rows('models')).toEqual([
      ['--cache-size 100', 'hit ratio', '0.5', '0.4', '25.0%'],
    ]);
    expect(report.texts('pre')).toEqual(['coopcache model che --cache-size 100 --check']);
  });

  test.each([
    { delay: '0.1/0.2/0.3/0.4' },
    { peerRtt: '1,5' },
    { size: '0,1MB', interval: '100%' },
  ])('every number is drawn under %j', async (options) => {
    const { charts } = await reportOf(await replayed(options));
    expect(charts.map(({ file }) => file)).toContain('gain.svg');
    for (const { svg } of charts) expect(svg).not.toMatch(/NaN|Infinity|undefined|null|\d\.0{6}/);
  });
});

describe('what is covered', () => {
  test("the newest trace's experiments, or those named", async () => {
    const db = databaseOf(await replayed({}), await replayed(PAIR, shared), await replayed({}));
    expect((await reportOn(db)).experiments).toEqual([1, 3]);
    const both = await reportOn(db, { experiment: [1, 2] });
    expect(both.experiments).toEqual([1, 2]);
    expect(both.rows('setups')).toHaveLength(2);
  });

  test('experiments are compared only on the same seeds', async () => {
    const report = await reportOf(
      await replayed({ policy: 'two-exit', seed: 2 }),
      await replayed({ policy: 'icp' }),
      await replayed({ policy: 'icp,carp' }),
      await replayed({ policy: 'isolated' }),
    );
    expect(
      report
        .rows('latency')
        .map(([policy]) => policy)
        .sort(),
    ).toEqual(['carp', 'icp', 'isolated', 'two-exit']);
    expect(report.texts('#latency h3').map((text) => text.slice(-6))).toEqual(['seed 1', 'seed 2']);
  });
});

describe('the page stays under 500 KB', () => {
  const expectSmall = ({ html }) => expect(html.length).toBeLessThan(500_000);

  test('with many set-ups and policies', async () => {
    const options = { size: '1KB..62KB..1KB', policy: 'two-exit:dup=0..1..0.125' };
    const report = await reportOf(await replayed({ ...PAIR, ...options }, shared));
    expectSmall(report);
    expect(report.texts('#setups .note')[0]).toContain('first 3 of 62 set-ups');
  });

  test('with 1,000 caches and 5,000 intervals', async () => {
    const wide = await generateTrace('zipf', { requests: 6000, caches: 1000, objects: 300 });
    const options = { ...PAIR, caches: 1000, policy: 'icp', delay: '0,1', interval: '0.02%' };
    const report = await reportOf(await replayed(options, wide));
    expectSmall(report);
    expect(report.sections).toEqual(['latency', 'outcomes', 'caches', 'time', 'repeat']);
  });

  test('with 36,000 visited vectors', async () => {
    const db = databaseOf([trace, await table4(trace, SMALL_TABLE)]);
    withSqlite(db, (sqlite) =>
      sqlite.exec(`WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 36000)
        INSERT INTO search_points SELECT 1, 'v' || i, i / 36000.0, 0.5 + i % 97 / 999.0, 0.1 FROM n`),
    );
    expectSmall(await reportOn(db));
  });
});

describe('the command', async () => {
  const db = databaseOf(await replayed({ delay: '0,1' }));

  test('writes the page and its charts, and leaves the database alone', async () => {
    const before = readFileSync(db);
    const stdout = await outputOf('report', '--db', db, '-o', '-', '--svg', 'new/figures');
    const folder = join(scratch, 'new/figures');
    expect(readdirSync(folder)).toContain('latency.svg');
    expect(stdout).toContain(readFileSync(join(folder, 'latency.svg'), 'utf8'));
    expect(readFileSync(db).equals(before)).toBe(true);
  });

  test.each([
    [['--db', 'absent.db'], 1, 'There is no database'],
    [['--db', databaseOf()], 1, 'no results to report'],
    [['--experiment', '1..3'], 1, 'no experiment 2, 3'],
    [['--experiment', 'last'], 2, '--experiment: "last"'],
    [['-o', db], 2, 'would overwrite'],
    [['--svg', scratchFile('taken', '')], 1, 'is a file'],
  ])('refuses bad input, case %#', async (args, status, message) => {
    expect(await runHere(['report', '--db', db, ...args])).toMatchObject({
      status,
      stderr: expect.stringContaining(message),
    });
  });
});
