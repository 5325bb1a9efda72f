import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { expect, test } from 'vitest';
import { openStore, readTrace, replay, sweep } from '../../../src/index.js';
import { openDatabase } from '../../../src/store/database.js';
import { guarded } from '../../../src/store/errors.js';
import { saveExperiment } from '../../../src/store/save/experiment.js';
import { coopcache, scratch, scratchFile } from '../../helpers/files.js';
import { count, LOG, select } from '../processes.js';

const trace = await readTrace(LOG);
const result = await replay(trace, { seeds: 5 });

test.each(['1', '2'])('failed runs are named and recorded, on %s threads', (threads) => {
  const db = `failed-${threads}.db`;
  scratchFile('broken.log', 'http://private.test/ is no log line\n');
  scratchFile('some.csv', 'client,cache\n192.0.2.1,1\n');
  const experiments = [
    // The first fails in its replay, and the others before theirs.
    { policy: 'icp', size: '8000TB', caches: [1100, 2], assign: 'round-robin' },
    { policy: 'icp', warmup: [5000, 0], assign: 'round-robin' },
    { policy: 'icp', size: ['9000TB', '6%'] },
    { policy: 'icp', assign: 'some.csv' },
    { logs: ['broken.log'] },
    { command: 'table4', size: '20x/20x', warmup: [5000, 0], step: 0.5 },
  ];
  const file = scratchFile('failing.json', JSON.stringify({ logs: ['access.log'], experiments }));
  const { status, stdout, stderr } = coopcache([
    ...['sweep', file, '--threads', threads, '--json', '--db', db],
  ]);
  expect(status).toBe(1);
  expect(JSON.parse(stdout).steps.map(({ done, failed }) => [done, failed])).toEqual([
    [1, 1],
    [1, 1],
    [1, 1],
    [0, 1],
    [0, 1],
    [1, 1],
  ]);
  expect(stderr).toMatch(/experiment 2, .*--warmup 5000 --policy icp .*: A warm-up of 5,000/);
  expect(select(db, 'SELECT message FROM failures ORDER BY rowid').flat()).toEqual(
    [
      /8,191 PB/,
      /warm-up/,
      /at most 8 PB/,
      /no cache to …\. Add/,
      /could not be read/,
      /warm-up/,
    ].map((text) => expect.stringMatching(text)),
  );
  expect(readFileSync(join(scratch, db), 'latin1')).not.toMatch(/private\.test|10\.0\.0/);
});

test('a failure is recorded once, and goes when the run succeeds', async () => {
  scratchFile('mended.log', 'no log line\n');
  const plan = scratchFile('mended.yaml', 'logs: [mended.log]\npolicy: icp');
  const store = openStore(join(scratch, 'mended.db'));
  await sweep(plan, store);
  await sweep(plan, store);
  expect(count('mended.db', 'failures')).toBe(1);
  scratchFile('mended.log', readFileSync(LOG));
  expect((await sweep(plan, store)).failures).toEqual([]);
  store.close();
  expect([count('mended.db', 'failures'), count('mended.db', 'runs')]).toEqual([0, 1]);
});

test('an aborted sweep stores the runs that have ended, and records no failure', async () => {
  const plan = scratchFile('stop.yaml', 'logs: [access.log]\nseeds: 3');
  const store = openStore(join(scratch, 'stop.db'));
  const controller = new AbortController();
  const onProgress = ({ stage, done }) => stage === 'replaying' && done === 6 && controller.abort();
  await expect(sweep(plan, store, { signal: controller.signal, onProgress })).rejects.toThrow();
  store.close();
  expect([count('stop.db', 'runs'), count('stop.db', 'failures')]).toEqual([6, 0]);
});

function filled(name) {
  const path = join(scratch, name);
  const store = openStore(path);
  store.save(trace, result);
  store.close();
  return path;
}

test('a file with a damaged page is refused and left as it was', () => {
  const path = filled('corrupt.db');
  const [[page]] = select('corrupt.db', "SELECT rootpage FROM sqlite_schema WHERE name = 'runs'");
  const bytes = readFileSync(path).fill(0xff, (page - 1) * 4096, page * 4096);
  writeFileSync(path, bytes);
  expect(() => openStore(path)).toThrow(/corrupt\.db: it is corrupt/);
  expect(readFileSync(path).equals(bytes)).toBe(true);
});

// File modes do not bind root, and a test cannot fill a disk, so SQLite is given the same limits.
test.each([
  ['max_page_count = 1', /the disk is full/],
  ['query_only = ON', /read-only/],
])('a write under %s is explained, and changes nothing', (pragma, message) => {
  const path = filled(`${pragma.slice(0, 3)}.db`);
  const before = readFileSync(path);
  const db = openDatabase(path, false);
  db.pragma(pragma);
  expect(() => guarded(path, () => saveExperiment(db, trace, result, {}))).toThrow(message);
  db.close();
  expect(readFileSync(path).equals(before)).toBe(true);
});

test('progress gives way to a lock, and is saved once that is gone', () => {
  const path = filled('locked.db');
  const { checkpoints, close } = openStore(path);
  const parts = [{ kind: 'vectors', replays: 1, numbers: Float64Array.of(1, 2, 3) }];
  const other = new Sqlite(path).exec('BEGIN IMMEDIATE');
  expect(() => checkpoints.save('a', parts)).toThrow(/keeping it locked/);
  other.close();
  checkpoints.save('a', parts);
  expect(checkpoints.load('a')).toEqual({ parts, damaged: 0 });
  close();
});
