// What is read back after a user has changed a file or an option between runs.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { generateLog } from '../../src/index.js';
import { jsonOf, outputOf, runHere } from '../helpers/commands.js';
import { fromRoot, scratch, scratchFile } from '../helpers/files.js';
import { reportOn } from '../report/stored.js';

scratchFile(
  'a.log',
  [...generateLog('zipf', { requests: 2000, caches: 9, objects: 300 })].join(''),
);

function database(name) {
  const db = ['--db', `${name}.db`];
  const run = (line) => runHere([...line.split(' '), ...db]);
  return {
    run,
    json: (line) => jsonOf(...line.split(' '), ...db),
    sql: async (query) => (await jsonOf('sql', query, ...db)).map(Object.values),
    sweep(file) {
      scratchFile(`${name}.json`, JSON.stringify({ logs: ['a.log'], ...file }));
      return run(`sweep ${name}.json`);
    },
    report: () => reportOn(join(scratch, `${name}.db`)),
  };
}

test('two versions of a delay matrix are two delays', async () => {
  const { json } = database('matrix');
  const replayed = async (delay, policy) => {
    scratchFile('d.csv', `0,${delay}\n${delay},0\n`);
    return (await json(`replay a.log --caches 2 --policy ${policy} --delay d.csv`)).runs[0]
      .peerDelay;
  };
  const [near, far] = [await replayed(0.1, 'isolated,icp'), await replayed(0.9, 'carp')];
  expect(near).toMatch(/^d\.csv#[\da-f]{8}$/);
  expect(far).not.toBe(near);
  expect(await replayed('0.10', 'home')).toBe(near);
  expect((await json('compare')).comparisons[0].unpaired).toEqual(['carp']);
});

test('runs under a matrix do not hide the break-even point of those beside them', async () => {
  scratchFile('beside.csv', '0,0.1\n0.3,0\n');
  const breakEvens = async (name, delay) => {
    const { json } = database(name);
    await json(`replay a.log --caches 2 --policy isolated,carp --delay ${delay}`);
    return (await json('compare')).comparisons[0].breakEvens;
  };
  expect(await breakEvens('both', 'beside.csv,0.3')).toEqual(await breakEvens('plain', '0.3'));
});

test('a policy with more seeds is ranked on those that it shares', async () => {
  const { json, sql } = database('seeds');
  const { summary } = await json('replay a.log --policy isolated,icp,carp --seeds 2');
  const order = summary
    .toSorted((a, b) => a.latency.mean - b.latency.mean)
    .map(({ policy }) => policy);
  await json(`replay a.log --policy ${order[0]} --seed 3`);
  expect(await sql('SELECT policy, rank, seed_list FROM ranking ORDER BY rank')).toEqual([
    [order[0], 1, '1,2,3'],
    [order[1], 2, '1,2'],
    [order[2], 3, '1,2'],
  ]);
});

test('one log by two paths is one trace in the report, and the pool never wins there', async () => {
  const { json, report } = database('paths');
  await json('replay a.log --policy icp,pooled');
  await json('replay ./a.log --policy isolated');
  const { rows, texts } = await report();
  expect(rows('latency').map(([policy]) => policy)).toEqual(['pooled', 'icp', 'isolated']);
  expect(texts('h1')).toEqual(['At D = 0.2, icp is fastest']);
});

test('compare names a set-up that it leaves out, and parts two that read alike', async () => {
  const { json, run } = database('setups');
  for (const map of ['10.0.0.1,1\n*,2\n', '10.0.0.2,1\n*,2\n']) {
    scratchFile('m.csv', map);
    await json('replay a.log --policy isolated,icp --assign m.csv');
  }
  await json('replay a.log --policy carp,icp --size 1%');
  const { stdout, stderr } = await run('compare --baseline isolated');
  expect(stderr).toMatch(/1 set-up left out.* 4 caches of 1%/);
  expect(new Set(stdout.match(/set-up\s\w{24}/g)).size).toBe(2);
});

test('runs lists every experiment', async () => {
  const { run, sweep } = database('listed');
  await run('replay a.log --policy icp');
  await sweep({ policy: 'icp' });
  await run('curve a.log');
  expect((await run('runs')).stdout).toMatch(
    /^ *1 .* icp .*\n *2 .* reused +1 earlier run, label listed\n *3 .* curve +1\n$/m,
  );
});

test("the manual's query has each result of an extended sweep once", async () => {
  const { sql, sweep } = database('sweep');
  for (const delay of [0.2, [0.2, 0.4]]) await sweep({ policy: ['isolated', 'icp'], delay });
  const [, query] = /```sql\n(.*?)```/s.exec(readFileSync(fromRoot('docs/sweeps.md'), 'utf8'));
  expect(await sql(query)).toHaveLength(4);
});

test('a failure goes when its step is mended', async () => {
  const { sql, sweep } = database('mended');
  await sweep({ policy: 'icp', warmup: [0, 90_000] });
  expect(await sql('SELECT label FROM failures')).toEqual([['mended']]);
  await sweep({ policy: 'icp', warmup: [0, 10] });
  expect(await sql('SELECT label FROM failures')).toEqual([]);
});

test('a table is known by its label and options, and a sweep says when it has another label', async () => {
  const { run, sql, sweep } = database('tables');
  await run('table4 a.log --size 9/9 --warmup 0 --step 0.5 --delay 0.2 --label first --threads 1');
  const { stderr } = await sweep({
    command: 'table4',
    size: '9/9',
    warmup: 0,
    step: 0.5,
    delay: 0.2,
  });
  expect(stderr).toContain('"tables" skips 1 table');
  expect(await sql('SELECT label, trace, size, seed FROM table4')).toEqual([
    ['first', 'a.log', '9/9', 1],
  ]);
});

test.each(['ingest a.log', 'generate zipf --requests 9'])(
  '%s never writes over a database',
  async (command) => {
    const { run } = database('kept');
    await run('curve a.log');
    const before = readFileSync(join(scratch, 'kept.db'));
    expect(await runHere([...command.split(' '), '-o', 'kept.db'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('kept.db is a database'),
    });
    expect(readFileSync(join(scratch, 'kept.db')).equals(before)).toBe(true);
  },
);

test.each(['replay', 'table4 --size 9/9 --warmup 0 --step 0.5 --threads 1'])(
  '%s gives no interval where the seed changes nothing',
  async (command) => {
    const printed = (assign) =>
      outputOf(...command.split(' '), 'a.log', '--seeds', '2', '--assign', assign, '--no-db');
    expect(await printed('random')).toContain('±');
    expect(await printed('round-robin')).toMatch(/^[^±]*which all agree[^±]*$/);
  },
);
