// Databases that another program has changed, and paths that are no database.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { expect, test } from 'vitest';
import { compare, DataError, openStore } from '../../src/index.js';
import { jsonOf, outputOf, runHere } from '../helpers/commands.js';
import { coopcache, fixture, scratch, scratchFile } from '../helpers/files.js';

const LOG = fixture('squid/formats/squid.log');
const RELEASED = readFileSync(fixture('releases/0.1.0/results.db'));
const REPLAY = ['replay', LOG, '--policy', 'icp', '--threads', '1'];
const WRITERS = [
  REPLAY,
  ['table4', LOG, '--size', '30%/20%', '--warmup', '0', '--step', '0.5', '--threads', '1'],
  ['curve', LOG],
  ['sweep', scratchFile('plan.json', JSON.stringify({ logs: [LOG] }))],
  ['demo'],
];
const READERS = [['runs'], ['compare'], ['report'], ['export']];

let files = 0;
function changed(sql) {
  const path = scratchFile(`changed-${files++}.db`, RELEASED);
  new Sqlite(path).exec(`PRAGMA foreign_keys = OFF; ${sql}`).close();
  return path;
}

async function expectRefusal(commands, db, message) {
  for (const words of commands) {
    expect(await runHere([...words, '--db', db]), words[0]).toEqual({
      status: 1,
      stdout: '',
      stderr: expect.stringContaining(message),
    });
  }
}

test('a path that is no regular file is refused, and nothing is made beside it', async () => {
  const folder = join(scratch, 'special');
  mkdirSync(join(folder, 'folder'), { recursive: true });
  execFileSync('mkfifo', [join(folder, 'pipe')]);
  symlinkSync('pipe', join(folder, 'link'));
  for (const [name, kind] of Object.entries({ folder: 'folder', pipe: 'pipe', link: 'pipe' })) {
    const message = `it is a ${kind}, not a regular file`;
    await expectRefusal([...WRITERS, ...READERS, ['sql', 'SELECT 1']], join(folder, name), message);
  }
  await expectRefusal([REPLAY], join(folder, 'pipe '), 'its name ends in a blank');
  await expectRefusal([REPLAY], join(folder, 'pipe/a.db'), 'its folder does not exist');
  await expectRefusal([REPLAY], '-', 'it must be a file');
  expect(readdirSync(folder).sort()).toEqual(['folder', 'link', 'pipe']);
});

test.each(
  new Sqlite(RELEASED)
    .prepare("SELECT type, name FROM sqlite_schema WHERE type IN ('table', 'view')")
    .raw()
    .all(),
)('without the %s %s, a database is not opened for writing', (type, name) => {
  expect(() => openStore(changed(`DROP ${type} ${name}`))).toThrow(`${type} ${name} is missing`);
});

test.each([
  ['DROP TABLE checkpoints', 'table checkpoints is missing'],
  ['ALTER TABLE failures DROP COLUMN message', 'table failures has no column message'],
  ['DROP INDEX one_frontier', 'table checkpoints has lost its unique key on fingerprint'],
  [
    'DELETE FROM model_checks; ALTER TABLE model_checks ADD note TEXT NOT NULL',
    'new column note that needs a value',
  ],
  [
    'ALTER TABLE checkpoints DROP data; ALTER TABLE checkpoints ADD data TEXT',
    'has a changed column data',
  ],
])('after %s, writers stop before the work, and readers go on', async (sql, message) => {
  const db = changed(sql);
  const before = readFileSync(db);
  await expectRefusal(WRITERS, db, message);
  expect(await jsonOf('compare', '--db', db)).toEqual(await jsonOf('compare', '--db', changed('')));
  expect(readFileSync(db).equals(before)).toBe(true);
});

test.each([
  ['DROP TABLE run_delays', 'table run_delays is missing'],
  ['ALTER TABLE runs RENAME detours TO hops', 'table runs has no column detours'],
  ['ALTER TABLE runs ADD peer_delay TEXT', 'no longer works (ambiguous column name'],
  ['DROP VIEW results; CREATE VIEW results AS SELECT 1 AS run_id', 'results has no column policy'],
])('after %s, only a query of your own is run', async (sql, message) => {
  const db = changed(sql);
  await expectRefusal([...WRITERS, ...READERS], db, message);
  expect(await jsonOf('sql', 'SELECT count(*) AS n FROM experiments', '--db', db)).toEqual([
    { n: 5 },
  ]);
  expect((await runHere(['sql', 'SELECT nme FROM traces', '--db', db])).stderr).toContain(
    'Did you mean name?',
  );
  const store = openStore(db, { readOnly: true });
  expect(store.query('SELECT count(*) FROM experiments').rows).toEqual([[5]]);
  expect(() => compare(store)).toThrow(DataError);
  store.close();
});

test("a user's own additions do no harm", async () => {
  const db = changed(`CREATE TABLE notes (text); CREATE VIEW broken AS SELECT * FROM gone;
    ALTER TABLE runs ADD note TEXT; CREATE INDEX by_note ON runs (note); DROP INDEX runs_by_setup`);
  expect((await runHere([...REPLAY, '--db', db])).stderr).toContain('Stored as experiment 6');
  expect(await outputOf('runs', '--db', db)).toMatch(/^ +6 .* icp/m);
});

test('a failure that no check foresees is worded, and the results are still printed', () => {
  const db = changed(
    "CREATE TRIGGER frozen BEFORE INSERT ON runs BEGIN SELECT raise(ABORT, 'no more runs'); END",
  );
  const { status, stdout, stderr } = coopcache([...REPLAY, '--db', db]);
  expect([status, stdout]).toEqual([1, expect.stringContaining('icp')]);
  expect(stderr).toMatch(/^error: Cannot use the database .*: no more runs .*\n$/m);
});

test('reading changes neither an empty file nor one with a write-ahead log', async () => {
  for (const [db, n] of [
    [scratchFile('empty.db', ''), 0],
    [changed('PRAGMA journal_mode = WAL'), 5],
  ]) {
    const before = readFileSync(db);
    expect(await jsonOf('sql', 'SELECT count(*) AS n FROM experiments', '--db', db)).toEqual([
      { n },
    ]);
    expect(readFileSync(db).equals(before)).toBe(true);
  }
});
