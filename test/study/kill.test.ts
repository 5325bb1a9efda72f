import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { Random } from '../../src/support/random.js';
import { scratchFile } from '../helpers/files.js';
import { count, LOG, select, start } from './processes.js';

const TABLE4 = ['table4', LOG, '--size', '20x/30x/40x', '--warmup', '0', '--delay', '0.3'];
const search = (db, ...more) => [...TABLE4, '--step', '0.0625', '--json', '--db', db, ...more];
const ALONE = ['--threads', '1'];
const SOUND = [['ok']];

const stored = (db) =>
  ['searches', 'search_points', 'search_responses', 'table4'].map((table) =>
    select(db, `SELECT * FROM ${table} WHERE experiment_id = 1`),
  );

test('a search that is killed at random moments ends as if it never was', async () => {
  const random = new Random(Number(process.env.SEED ?? 1), 0);
  const began = performance.now();
  const whole = await start(search('whole.db', ...ALONE)).ended;
  const wholeMs = performance.now() - began;
  const args = search('killed.db', ...ALONE);
  const check = () => expect(select('killed.db', 'PRAGMA integrity_check')).toEqual(SOUND);

  // Inside a save, on either side of a commit, and while the result is stored.
  for (const [CRASH_IN, least, range] of [
    ['INTO checkpoints', 2, 2],
    ['', 3, 6],
    ['INTO search_points', 1, 1000],
  ]) {
    const crash = { CRASH_IN, CRASH_AT: least + random.below(range) };
    expect((await start(args, crash).ended).signal).toBe('SIGKILL');
    check();
    expect(count('killed.db', 'experiments')).toBe(0);
  }
  const resumed = await start(args).ended;
  const { replays } = JSON.parse(whole.stdout).search;
  expect(resumed.stderr).toContain(`Resuming from ${replays.toLocaleString('en')} saved replays`);
  expect(resumed.stdout).toBe(whole.stdout);
  expect(stored('killed.db')).toEqual(stored('whole.db'));
  expect(count('killed.db', 'checkpoints')).toBe(0);

  // By the clock. Wherever a kill lands, even after the end, the same must hold.
  for (let kill = 0; kill < 3; kill++) {
    const { child, ended } = start(search('timed.db', ...ALONE), {});
    await Promise.race([ended, setTimeout((wholeMs * (30 + random.below(60))) / 100)]);
    child.kill('SIGKILL');
    await ended;
    expect(select('timed.db', 'PRAGMA integrity_check')).toEqual(SOUND);
  }
  expect((await start(search('timed.db', ...ALONE)).ended).stdout).toBe(whole.stdout);
  expect(stored('timed.db')).toEqual(stored('whole.db'));
});

test('two identical searches at once both end right', async () => {
  const args = [...TABLE4, '--step', '0.1', '--json', ...ALONE, '--db', 'both.db'];
  const [a, b] = await Promise.all([start(args, {}).ended, start(args, {}).ended]);
  expect([a.status, b.status]).toEqual([0, 0]);
  expect(a.stdout).toBe(b.stdout);
  expect(select('both.db', 'PRAGMA integrity_check')).toEqual(SOUND);
  expect([count('both.db', 'searches'), count('both.db', 'checkpoints')]).toEqual([2, 0]);
});

test('with --seeds, a finished table is neither searched nor stored twice', async () => {
  const args = [...TABLE4, '--step', '0.5', '--seeds', '2', ...ALONE, '--db', 'seeds.db'];
  await start(args, { CRASH_IN: 'INTO searches', CRASH_AT: 2 }).ended;
  const { stderr } = await start(args).ended;
  expect(stderr.match(/Resuming from 27 saved/g)).toHaveLength(2);
  expect([count('seeds.db', 'searches'), count('seeds.db', 'checkpoints')]).toEqual([2, 0]);
});

test.each([
  ['SIGINT', ['--db', 'stop.db'], 130, /Run the same command again to resume .* stop\.db/],
  ['SIGTERM', ['--no-db'], 143, /Nothing was saved, because of --no-db/],
])('%s with %j says how things stand', async (signal, db, status, message) => {
  // A million million vectors: it cannot end first.
  const endless = ['--search', 'exhaustive', '--step', '0.0001'];
  const { child, ended, said } = start([...TABLE4, ...endless, ...ALONE, ...db]);
  await said(/will take about/);
  child.kill(signal);
  expect(await ended).toMatchObject({ status, stdout: '', stderr: expect.stringMatching(message) });
});

test('a killed sweep keeps its runs, and ends as one experiment', async () => {
  const file = scratchFile('sweep.yaml', 'logs: [access.log]\nseeds: 8\npolicy: [icp, carp]');
  const sweep = (db) => ['sweep', file, ...ALONE, '--json', '--db', db];
  const results = (db) =>
    select(
      db,
      `SELECT experiment_id, run_id, policy, seed, r.latency, c.latency_alone
       FROM results AS r JOIN run_cache_delays AS c USING (run_id) ORDER BY run_id, cache`,
    );
  // Saves come at once, so the last run is not in the first of them.
  await start(sweep('sweep.db'), { CRASH_IN: 'INTO runs ', CRASH_AT: 16 }).ended;
  expect(select('sweep.db', 'PRAGMA integrity_check')).toEqual(SOUND);
  const kept = count('sweep.db', 'runs');
  expect(kept).toBeGreaterThan(0);
  const { steps } = JSON.parse((await start(sweep('sweep.db')).ended).stdout);
  expect(steps).toMatchObject([{ done: 16 - kept, skipped: kept, failed: 0 }]);

  // Two at once store each run once.
  await Promise.all([start(sweep('twice.db'), {}).ended, start(sweep('twice.db'), {}).ended]);
  expect(results('sweep.db')).toEqual(results('twice.db'));
  expect(count('sweep.db', 'experiments')).toBe(1);
});
