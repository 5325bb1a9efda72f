// Queries that are endless or huge, and what they may cost other commands.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import Sqlite from 'better-sqlite3';
import { expect, onTestFinished, test } from 'vitest';
import { untilUnlocked } from '../../src/cli/locked.js';
import { openStore, UsageError } from '../../src/index.js';
import { LockedError } from '../../src/store/locks.js';
import { jsonOf, outputOf, runHere } from '../helpers/commands.js';
import { coopcache, fixture, PROGRAM, scratch, scratchFile } from '../helpers/files.js';
import { count, LOG, start } from '../study/processes.js';

const COUNTING = 'WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n)';
const SMALL_HEAP = { env: { ...process.env, NODE_OPTIONS: '--max-old-space-size=128' } };
const REPLAY = ['replay', LOG, '--policy', 'icp', '--threads', '1'];

/** It has five experiments. */
const unmigrated = (name) => scratchFile(name, readFileSync(fixture('releases/0.1.0/results.db')));
function released(name) {
  const path = unmigrated(name);
  openStore(path).close();
  return path;
}
const DB = released('released.db');

/** Resolves when CSV has begun to come. No more of it is read. */
async function startCsv(sql, db) {
  const child = spawn(process.execPath, [PROGRAM, 'sql', sql, '--csv', '--db', db], SMALL_HEAP);
  onTestFinished(() => void child.kill('SIGKILL'));
  const ended = once(child, 'exit');
  await once(child.stdout, 'readable');
  return { child, ended };
}

/** As the sqlite3 shell is in the middle of a query. */
function reading(db) {
  const reader = new Sqlite(db).exec('BEGIN; SELECT * FROM runs');
  onTestFinished(() => void reader.close());
  return reader;
}

test.each([
  ['i', [], /more than 20,000 rows.* table.* --csv/],
  ['i', ['--json'], /more than 250,000 rows.* JSON.* --csv/],
  ['zeroblob(30000)', [], /more than 8.0 MB.* --csv/],
  ['zeroblob(1000000)', ['--json'], /more than 128.0 MB.* --csv/],
  ['zeroblob(40000)', [], /a value of more than 64.0 KB.* --csv/],
  ['zeroblob(300000000)', ['--csv'], /a row has 572.2 MB of text, and the limit is 4.0 MB/],
])('endless rows of %s with %j are refused in a small heap', (value, flags, message) => {
  const sql = `${COUNTING} SELECT ${value} FROM n`;
  const { status, stdout, stderr } = coopcache(['sql', sql, ...flags, '--db', DB], SMALL_HEAP);
  expect(stderr).toMatch(message);
  expect([status > 0, stdout]).toEqual([true, '']);
});

test('up to the limits, every row is printed; the library has no limit on rows', async () => {
  const upTo = (n) => `${COUNTING} SELECT i FROM n LIMIT ${n}`;
  const numbers = Array.from({ length: 20_001 }, (_, i) => i + 1);
  expect(await outputOf('sql', upTo(20_000), '--db', DB)).toMatch(/19999\n20000\n$/);
  expect(await jsonOf('sql', upTo(20_001), '--db', DB)).toEqual(numbers.map((i) => ({ i })));
  expect(await outputOf('sql', upTo(20_001), '--csv', '--db', DB)).toBe(
    `i\n${numbers.join('\n')}\n`,
  );
  const store = openStore(DB, { readOnly: true });
  expect(store.query(upTo(250_001)).rows).toHaveLength(250_001);
  expect(() => store.query('SELECT zeroblob(300000000)')).toThrow(UsageError);
  expect(store.query('SELECT zeroblob(?)', 3_000_000).rows[0][0]).toHaveLength(6_000_000);
  store.close();
});

test('a query that fails after its first rows says so', async () => {
  const sql = `${COUNTING} SELECT json(iif(i < 50000, i, '{')) FROM n`;
  expect(await runHere(['sql', sql, '--csv', '--db', DB])).toMatchObject({
    status: 2,
    stderr: 'error: The query failed: malformed JSON.\n',
  });
});

test('endless CSV waits for its reader, holds up no writer, and ends with its pipe', async () => {
  const db = released('streamed.db');
  const { child, ended } = await startCsv(
    `${COUNTING} SELECT i, zeroblob(50000) FROM n CROSS JOIN runs`,
    db,
  );
  const { stderr } = await start([...REPLAY, '--db', db]).ended;
  expect(stderr).toContain('Stored as experiment 6');
  expect(stderr).not.toContain('Waiting');
  child.stdout.destroy();
  expect(await ended).toEqual([0, null]);
});

test('Ctrl-C stops a query that yields no more rows', async () => {
  const sql = `${COUNTING} SELECT zeroblob(40000) FROM n WHERE i < 100`;
  const { child, ended } = await startCsv(sql, DB);
  child.stdout.resume();
  await setTimeout(500);
  child.kill('SIGINT');
  expect(await ended).toEqual([null, 'SIGINT']);
});

test.each([
  [REPLAY],
  [['sweep', scratchFile('plan.yaml', 'logs: [access.log]\npolicy: icp'), '--threads', '1']],
  [['table4', LOG, '--size', '20x/30x', '--warmup', '0', '--step', '0.5', '--threads', '1']],
])("a writer outwaits another program's query: %j", async (words) => {
  const name = `${words[0]}.db`;
  const db = released(name);
  const reader = reading(db);
  const { ended, said } = start([...words, '--db', db]);
  await said(/Waiting for another program/);
  expect(await jsonOf('sql', 'SELECT max(id) AS id FROM experiments', '--db', db)).toEqual([
    { id: 5 },
  ]);
  reader.exec('COMMIT');
  expect((await ended).status).toBe(0);
  scratchFile(`copy-of-${name}`, readFileSync(db));
  expect(count(`copy-of-${name}`, 'experiments')).toBe(6);
  expect(readdirSync(scratch).filter((file) => file.startsWith(name))).toEqual([name]);
});

test('Ctrl-C ends the wait for a lock, after the results were printed', async () => {
  const db = released('given-up.db');
  reading(db);
  const { child, ended, said } = start([...REPLAY, '--db', db]);
  await said(/Waiting for another program/);
  child.kill('SIGINT');
  expect(await ended).toMatchObject({ signal: 'SIGINT', stdout: expect.stringContaining('icp') });
});

test('signal handlers are set aside during the wait, and put back after it', () => {
  const handler = () => {};
  process.on('SIGHUP', handler);
  const installed = [];
  untilUnlocked('a.db')(() => {
    installed.push(process.listeners('SIGHUP').includes(handler));
    if (installed.length === 1) throw new LockedError('locked');
  });
  installed.push(process.listeners('SIGHUP').includes(handler));
  process.off('SIGHUP', handler);
  expect(installed).toEqual([true, false, true]);
});

test('an older database is migrated once its reader has finished', async () => {
  const reader = reading(unmigrated('older.db'));
  const writer = start([...REPLAY, '--db', 'older.db']);
  await writer.said(/Waiting for another program/);
  reader.exec('COMMIT');
  expect((await writer.ended).status).toBe(0);
  expect(count('older.db', 'experiments')).toBe(6);
});
