import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { planSweep } from '../../../src/study/sweep/sweep.js';
import { generateLog, readTrace, replay } from '../../../src/index.js';
import { fromRoot, scratch, scratchFile } from '../../helpers/files.js';
import { jsonOf, outputOf, runHere } from '../../helpers/commands.js';

const log = scratchFile(
  'study/access.log',
  [...generateLog('zipf', { requests: 3000, caches: 9, objects: 500 })].join(''),
);
const ALONE = ['--threads', '1'];

async function sweep(text, db) {
  const { steps } = await jsonOf(
    'sweep',
    scratchFile('study/sweep.yaml', text),
    '--db',
    db,
    ...ALONE,
  );
  return steps.map(({ done, skipped }) => [done, skipped]);
}

test("the manual's file gives what replay gives, and only what is new is run again", async () => {
  const [, text] = /```yaml\n(.*?)```/s.exec(readFileSync(fromRoot('docs/sweeps.md'), 'utf8'));
  expect(await sweep(text, 'manual.db')).toEqual([[216, 0]]);
  const options = {
    caches: [2, 4],
    size: '5%,10%',
    policy: 'isolated,icp,carp',
    evict: 'lru,sieve',
    delay: '0,0.5,1',
    seeds: 3,
  };
  const { runs } = await replay(await readTrace(log), options);
  expect(
    await jsonOf(
      'sql',
      '--db',
      'manual.db',
      'SELECT latency, label FROM results ORDER BY run_id, delay',
    ),
  ).toEqual(runs.map(({ latency }) => ({ latency, label: 'sweep' })));
  expect(await sweep(text, 'manual.db')).toEqual([[0, 216]]);
  expect(
    await sweep(text.replace('1..0.5', '1..0.25').replace('carp', 'carp, home'), 'manual.db'),
  ).toEqual([[264, 216]]);
});

test('work is skipped whichever command stored it, and never for other input or options', async () => {
  await outputOf('replay', log, '--policy', 'icp', '--db', 'known.db', ...ALONE);
  await outputOf(
    'table4',
    log,
    '--size',
    '9/9',
    '--warmup',
    '0',
    '--step',
    '0.5',
    '--db',
    'known.db',
    ...ALONE,
  );
  scratchFile('study/copy.log', readFileSync(log));
  scratchFile('study/shorter.log', readFileSync(log, 'utf8').replace(/.*\n/, ''));
  const experiments = [
    { logs: ['copy.log', 'shorter.log'], policy: 'icp' },
    ...[
      { peer: '10.0.0.1' },
      { ttl: 5 },
      { 'charge-detours': true },
      { interval: '50%' },
      { warmup: 5 },
    ].map((more) => ({ policy: 'icp', ...more })),
    { command: 'table4', size: ['9/9', '9/8'], warmup: 0, step: 0.5 },
  ];
  expect(await sweep(JSON.stringify({ logs: ['access.log'], experiments }), 'known.db')).toEqual([
    [0, 1],
    ...Array(6).fill([1, 0]),
    [1, 1],
  ]);
});

test.each([
  ['logs: [access.log]\npolcy: icp', /Unknown key "polcy". Did you mean policy/],
  ['logs: [access.log]\nseeds: [1, 2]', /seeds should be one value/],
  ['logs: [access.log]\nsize: 1\nsize: 2', /unique at line 3/],
  [
    'logs: [access.log]\nexperiments: [{}, { policy: crap }]',
    /experiment 2: Unknown policy "crap"/,
  ],
  ['logs: [access.log]\ncommand: table4\npolicy: icp', /table4 takes no policy/],
  ['logs: [{ generate: zipf, skwe: 1 }]', /Did you mean skew/],
  ['logs: [access.log, missing.log]', /missing.log/],
  ['policy: icp', /logs is missing/],
  ['', /should be a map/],
])('%j is refused before anything runs', async (text, message) => {
  const { status, stderr } = await runHere([
    'sweep',
    scratchFile('study/bad.yaml', text),
    '--db',
    'bad.db',
  ]);
  expect(status).not.toBe(0);
  expect(stderr).toMatch(message);
  expect(existsSync(join(scratch, 'bad.db'))).toBe(false);
});

test("the paper's study is a valid file", async () => {
  expect((await planSweep(fromRoot('examples/study.yaml'))).map(({ command }) => command)).toEqual([
    'replay',
    'table4',
  ]);
});

test('table4 --seeds gives the means of the tables', async () => {
  const { rows, tables } = await jsonOf(
    'table4',
    log,
    '--size',
    '20/20',
    '--warmup',
    '0',
    '--step',
    '0.5',
    '--seeds',
    '2',
    '--no-db',
    ...ALONE,
  );
  const [a, b] = tables.map((table) => table.rows[1].min.latency);
  expect(tables.map(({ setup }) => setup.seed)).toEqual([1, 2]);
  // Student's t for one degree of freedom.
  expect(rows[1].min).toMatchObject({
    latency: (a + b) / 2,
    high: expect.closeTo((a + b) / 2 + (12.7062 * Math.abs(a - b)) / 2, 5),
  });
});

test('an experiment has the runs that it skipped, once, however often they are stored', async () => {
  const db = ['--db', 'reused.db'];
  const sql = (query) => jsonOf('sql', query, ...db);
  const experiments = [
    { label: 'first', policy: ['isolated', 'icp'], delay: [0, 0.5] },
    { label: 'second', policy: ['isolated', 'carp'], delay: [0.5, 1] },
    { label: 'third', policy: ['isolated', 'icp'], delay: 0 },
  ];
  const text = JSON.stringify({ logs: ['access.log'], experiments });
  expect(await sweep(text, 'reused.db')).toEqual([
    [4, 0],
    [3, 1],
    [0, 2],
  ]);
  const compared = async (...choice) =>
    (await jsonOf('compare', ...choice, ...db)).comparisons[0].differences.map(
      ({ policy, delay }) => [policy, delay],
    );
  expect(await compared('--label', 'second')).toEqual([
    ['carp', 0.5],
    ['carp', 1],
  ]);
  expect(await compared('--experiment', '3')).toEqual([['icp', 0]]);

  await outputOf('replay', log, '--policy', 'isolated', '--delay', '0,0.5', ...db);
  await sweep(text, 'reused.db');
  expect(
    await sql(
      'SELECT label, count(*) AS runs, sum(reused) AS reused FROM experiment_runs GROUP BY experiment_id',
    ),
  ).toEqual([
    { label: 'first', runs: 4, reused: 0 },
    { label: 'second', runs: 4, reused: 1 },
    { label: 'third', runs: 2, reused: 2 },
    { label: null, runs: 2, reused: 0 },
  ]);
  expect(await sql('SELECT count(*) AS stored FROM results')).toEqual([{ stored: 9 }]);
});
