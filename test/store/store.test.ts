import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { expect, test } from 'vitest';
import { openStore, readTrace, replay, table4 } from '../../src/index.js';
import { openDatabase } from '../../src/store/database.js';
import { MIGRATIONS } from '../../src/store/schema/migrations.js';
import { fixture, fromRoot, scratch, scratchFile } from '../helpers/files.js';

const LOG = fixture('squid/siblings/icp-c1.log');
const trace = await readTrace(LOG, { peer: '127.0.0.12' });
const OPTIONS = {
  caches: 2,
  size: '30%',
  policy: 'icp,tree',
  delay: '0.2,0.1/0.3',
  interval: '50%',
  ttl: '1h',
  seed: 7,
};
const result = await replay(trace, OPTIONS);

let files = 0;
function stored(...results) {
  const path = join(scratch, `${files++}.db`);
  const store = openStore(path);
  for (const each of results) store.save(trace, each);
  store.close();
  return path;
}
const select = (path, sql) => new Sqlite(path, { readonly: true }).prepare(sql).all();

test('the views give back what was saved', () => {
  const path = stored(result);
  expect(select(path, 'SELECT * FROM results ORDER BY run_id, delay DESC')).toMatchObject(
    result.runs.map((run) => ({
      policy: run.policy,
      delay: run.delay,
      peer_delay: run.peerDelay,
      latency: run.latency,
      peer_bytes: run.bytes.peer,
      p95_ms: run.responseMs.p95,
      query_bytes: run.messageBytes.query,
      load_requests: run.load.requests,
      ttl_ms: 3_600_000,
      seed: 7,
      trace_sha256: createHash('sha256').update(readFileSync(LOG)).digest('hex'),
    })),
  );
  const tree = result.runs[2];
  const ofTree = (view, column, more = '') =>
    select(path, `SELECT ${column} AS x FROM ${view} WHERE policy = 'tree' ${more}`).map(
      ({ x }) => x,
    );
  expect(ofTree('cache_results', 'latency', 'AND delay = 0.2 ORDER BY cache')).toEqual([
    ...tree.caches.map(({ latency }) => latency),
    null,
  ]);
  expect(ofTree('levels', 'hits', 'ORDER BY level')).toEqual(tree.levels.map(({ hits }) => hits));
  expect(ofTree('timeline', 'sum(requests)')).toEqual([trace.counts.requests]);
});

test('a Table 4 is stored with its cells', async () => {
  const table = await table4(trace, { size: '30%/20%', warmup: 0, step: 0.25, threads: 1 });
  expect(select(stored(table), 'SELECT delay, zero, min FROM table4 ORDER BY delay')).toEqual(
    table.rows.map(({ delay, zero, min }) => ({ delay, zero: zero.latency, min: min.latency })),
  );
});

test('every table is strict, keys hold, and no URL or address is stored', () => {
  const path = stored(result, result);
  expect(
    select(
      path,
      "SELECT name FROM pragma_table_list WHERE type = 'table' AND NOT strict AND name NOT LIKE 'sqlite_%'",
    ),
  ).toEqual([]);
  expect(select(path, 'SELECT * FROM pragma_foreign_key_check')).toEqual([]);
  expect(select(path, 'SELECT id FROM traces')).toHaveLength(1);
  expect(readFileSync(path, 'latin1')).not.toMatch(/http:|127\.0\.0|\.test/);
  const db = openDatabase(path, false);
  db.exec('DELETE FROM experiments WHERE id = 1');
  expect(db.prepare('SELECT count(*) FROM run_delays').pluck().get()).toBe(result.runs.length);
});

test('a save that fails leaves nothing behind', () => {
  const path = stored();
  const broken = { ...result, runs: [result.runs[0], { ...result.runs[2], evictions: 'many' }] };
  expect(() => openStore(path).save(trace, broken)).toThrow(/cannot store TEXT/);
  expect(select(path, 'SELECT id FROM traces UNION SELECT id FROM runs')).toEqual([]);
});

test('a migration keeps the rows; a failed one and a reader change nothing', () => {
  const path = stored(result);
  const before = readFileSync(path);
  const next = [...MIGRATIONS, "ALTER TABLE runs ADD note TEXT DEFAULT 'none'"];
  const notes = (db) => db.prepare('SELECT note FROM runs').pluck().all();
  expect(() => openDatabase(path, false, [...next, 'NONSENSE'])).toThrow(/syntax error/);
  expect(notes(openDatabase(path, true, next))).toEqual(['none', 'none']);
  expect(readFileSync(path).equals(before)).toBe(true);
  expect(notes(openDatabase(path, false, next))).toEqual(['none', 'none']);
  expect(() => openStore(path)).toThrow(`has schema version ${next.length}`);
});

test('a file that is not ours is refused and left as it was', () => {
  const foreign = join(scratch, 'foreign.db');
  new Sqlite(foreign).exec('CREATE TABLE t (x)').close();
  for (const [path, message] of [
    [foreign, /another program's/],
    [scratchFile('text.db', 'text '.repeat(99)), /not a SQLite database/],
  ]) {
    const before = readFileSync(path);
    expect(() => openStore(path)).toThrow(message);
    expect(readFileSync(path).equals(before)).toBe(true);
  }
});

test.each([
  'DELETE FROM runs',
  'DELETE FROM runs RETURNING id',
  'SELECT 1; DROP TABLE runs',
  "VACUUM INTO 'copy.db'",
  "ATTACH 'other.db' AS other",
])('a query cannot write: %s', (sql) => {
  const path = stored(result);
  expect(() => openStore(path, { readOnly: true }).query(sql)).toThrow(
    /read-only|more than one statement/,
  );
  expect(select(path, 'SELECT id FROM runs')).toHaveLength(2);
});

test('the manual names every column of the views', () => {
  const manual = readFileSync(fromRoot('docs/database.md'), 'utf8');
  const columns = select(
    stored(),
    "SELECT c.name FROM sqlite_schema AS v, pragma_table_info(v.name) AS c WHERE v.type = 'view'",
  );
  expect(columns.filter(({ name }) => !manual.includes(`\`${name}\``))).toEqual([]);
});
