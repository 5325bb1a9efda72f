// Two ways to write one set-up or one policy pair up, and the stored text stays as it was written.
import Sqlite from 'better-sqlite3';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  compare,
  definePolicy,
  FROM_ORIGIN,
  htmlReport,
  openStore,
  readTrace,
  registerPolicy,
  replay,
  sweep,
} from '../../src/index.js';
import { traceOfRow } from '../../src/store/rows.js';
import { traceIdentity } from '../../src/trace/identity.js';
import { fixture, scratch, scratchFile } from '../helpers/files.js';

const log = fixture('squid/formats/squid.log');
const trace = await readTrace(log);
const column = (store, sql) => store.query(sql).rows.flat();

async function storeOf(...options) {
  const store = openStore(':memory:');
  for (const each of options) store.save(trace, await replay(trace, each));
  return store;
}

test.each([
  ['size', '1MB', '1024KB'],
  ['size', '0.5m', '524288/512KB/512KiB/0.5MB'],
  ['size', '5%', '5.0%'],
  ['size', '3x', '3X'],
  ['warmup', '0', '0%'],
  ['warmup', '10%', '10.0%/10%/10%/10%'],
  ['evict', 'fifo', 'fifo/fifo/fifo/fifo'],
  ['maxObject', '1MB', '1024KB'],
  ['ttl', '60s', '1min'],
  ['fail', '2@1s', '2@1000ms'],
])('--%s %s pairs with %s', async (name, one, other) => {
  const store = await storeOf(
    { policy: 'isolated', [name]: one },
    { policy: 'icp', [name]: other },
  );
  expect(compare(store).map(({ differences }) => differences.length)).toEqual([1]);
  expect(column(store, 'SELECT count(DISTINCT setup) FROM ranking')).toEqual([1]);
  expect((await htmlReport(store)).html).not.toContain('id="setups"');
});

test.each([
  ['size', '1MB', '1025KB'],
  ['size', '5%', '5x'],
  ['size', '1MB/2MB/1MB/1MB', '2MB/1MB/1MB/1MB'],
  ['warmup', '2', '2%'],
  ['fail', '2@1s', '3@1s'],
])('--%s %s does not pair with %s', async (name, one, other) => {
  const store = await storeOf({ [name]: one }, { [name]: other });
  expect(compare(store)).toHaveLength(2);
});

test('a policy is the same with its defaults written out, and is shown as it was first written', async () => {
  const store = await storeOf(
    { size: '1MB', policy: 'isolated,two-exit', seed: 1 },
    { size: '1024KB', policy: 'isolated,two-exit:dup=0.5', seed: 2 },
  );
  expect(store.query("SELECT size, policy FROM runs WHERE policy_name = 'two-exit'").rows).toEqual([
    ['1MB', 'two-exit'],
    ['1024KB', 'two-exit:dup=0.5'],
  ]);
  expect(store.query('SELECT policy, seeds FROM ranking').rows).toEqual([
    ['isolated', 2],
    ['two-exit', 2],
  ]);
  expect(compare(store)[0].differences).toMatchObject([{ policy: 'two-exit', seeds: 2 }]);
  expect(compare(store, { baseline: 'two-exit:dup=50%' })[0].differences).toMatchObject([
    { policy: 'isolated', seeds: 2 },
  ]);
});

test("parameters that JSON cannot hold still tell a user's policies apart", async () => {
  const match = { help: 'a pattern', syntax: 'RE', parse: (text) => new RegExp(text) };
  registerPolicy(
    definePolicy({
      name: 'matching',
      help: '',
      parameters: { match },
      start: () => () => FROM_ORIGIN,
    }),
  );
  const store = await storeOf({ policy: 'matching:match=a,matching:match=b' });
  expect(column(store, 'SELECT policy FROM ranking')).toEqual([
    'matching:match=a',
    'matching:match=b',
  ]);
});

test('a sweep reuses a run that was written another way', async () => {
  const store = await storeOf({ size: '1MB', policy: 'two-exit' });
  const file = scratchFile(
    'again.json',
    JSON.stringify({ logs: [log], size: '1024KB', policy: 'two-exit:dup=0.5' }),
  );
  expect((await sweep(file, store)).steps).toMatchObject([{ done: 0, skipped: 1 }]);
});

test('a trace has one identity, in memory and in the database', async () => {
  const read = await readTrace(
    [1, 2].map((n) => fixture(`squid/siblings/icp-c${n}.log`)),
    {
      peer: '127.0.0.11,127.0.0.12',
      format: 'squid',
      sample: 0.9,
    },
  );
  const path = join(scratch, 'identity.db');
  const store = openStore(path);
  store.save(read, await replay(read));
  store.close();
  const row = new Sqlite(readFileSync(path)).prepare('SELECT * FROM traces').get();
  expect(traceIdentity(traceOfRow(row))).toBe(traceIdentity(read));
});

test("new runs pair with release 0.1.0's, under whatever key it gave them", async () => {
  const path = scratchFile('old.db', readFileSync(fixture('releases/0.1.0/results.db')));
  const db = new Sqlite(path);
  const old = db.prepare('SELECT * FROM runs WHERE id = 1').get();
  // As if the size had been written in an unusual way.
  db.prepare("UPDATE runs SET setup = 'as written' WHERE setup = ?").run(old.setup);
  db.close();
  const store = openStore(path);
  const { caches, size, assign, warmup } = old;
  const id = store.save(
    trace,
    await replay(trace, { caches, size, assign, warmup, policy: 'home' }),
  );
  expect(column(store, `SELECT setup FROM runs WHERE experiment_id = ${id}`)).toEqual([
    'as written',
  ]);
});

test('a share that was left out does not tell two spellings apart', async () => {
  const store = await storeOf(
    { policy: 'home,tree', seed: 1 },
    { policy: 'home:hash=squid,tree:copy=1', seed: 2 },
  );
  expect(store.query('SELECT policy, seeds FROM ranking ORDER BY policy').rows).toEqual([
    ['home', 2],
    ['tree', 2],
  ]);
});
