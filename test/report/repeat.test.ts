import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';

import { generateLog, hitRatioCurve, readTrace, replay, table4 } from '../../src/index.js';
import { shellWord } from '../../src/report/html/shell.js';
import { scratch, scratchFile } from '../helpers/files.js';
import { AWKWARD, databaseOf, reportOn, withSqlite } from './stored.js';
import { outputOf } from '../helpers/commands.js';

const text = [...generateLog('ircache', { requests: 1500 })].join('');
const log = scratchFile(`${AWKWARD}\n.log`, text);
const trace = await readTrace(log);

const VIEWS = 'results cache_results timeline curve table4 table4_vectors table4_responses';

/** All that is stored, apart from ids, dates and the command's name. */
function contents(path) {
  const kept = (key, value) => (/_id$|created_at|command/.test(key) ? undefined : value);
  return withSqlite(path, (db) =>
    VIEWS.split(' ').flatMap((view) =>
      db
        .prepare(`SELECT * FROM ${view}`)
        .all()
        .map((row) => JSON.stringify(row, kept))
        .sort(),
    ),
  );
}

/** Pastes the report's commands into a shell, and expects them to fill a database just the same. */
async function repeated(experiments, variables = {}) {
  const db = databaseOf(...experiments);
  const commands = (await reportOn(db)).texts('#repeat pre');
  // The shell splits them into words, and the program runs here, which saves starting it each time.
  const script = ['set -e', `coopcache() { printf '%s\\0' "$@" END; }`, ...commands];
  const env = { ...process.env, ...variables };
  const shell = spawnSync('bash', ['-c', script.join('\n')], {
    cwd: scratch,
    env,
    encoding: 'utf8',
  });
  expect(shell.status, shell.stderr).toBe(0);
  for (const command of shell.stdout.split('\0END\0').slice(0, -1)) {
    const words = [...command.split('\0'), '--db', `${db}.again`];
    if (words[0] !== 'curve') words.push('--threads', '1');
    await outputOf(...words);
  }
  expect(contents(`${db}.again`)).toEqual(contents(db));
  expect(existsSync(join(scratch, 'made'))).toBe(false);
  return commands;
}

test('one command repeats a grid of runs, whatever its names hold', async () => {
  const result = await replay(trace, {
    size: '2%,1MB/2MB',
    caches: 2,
    policy: "icp:proxy-only,two-exit:dup=0,0.3,carp:names=$(touch made)/it's",
    maxObject: '100KB',
    ttl: '90min',
    warmup: '10%',
    delay: '0..0.3..0.1',
    seeds: 4,
    chargeDetours: true,
    threads: 1,
  });
  expect(await repeated([[trace, result, { label: `--${AWKWARD}\u202e` }]])).toHaveLength(1);
});

test('changes, timelines, round trips and files of options are repeated', async () => {
  const matrix = scratchFile('a matrix.csv', '0,0.5\n0.25,0\n');
  const course = scratchFile('a course.csv', '0,0.1\n50%,0.9\n');
  const assign = scratchFile('a map.csv', '0.0.0.0/0,1\n');
  const icp = (options) => replay(trace, { caches: 2, policy: 'icp', ...options });
  const results = [
    await icp({ fail: '1@30%', join: '1@60%', distance: `2@${course}`, evict: 'gdsf/lru' }),
    await icp({ peerRtt: '5ms,1/20', interval: '1h', storage: 'squid-disk', assign }),
    await icp({ delay: matrix, interval: '100%' }),
    await icp({ peerRtt: matrix }),
  ];
  expect(await repeated(results.map((result) => [trace, result]))).toHaveLength(4);
});

test('the reading rules are repeated, with the peers that the reader supplies', async () => {
  const [[start, , peer], [end]] = [0, 1200].map((i) => text.split('\n')[i].split(/ +/));
  const ruled = await readTrace(log, {
    requests: 'all',
    peer,
    from: start,
    until: end,
    sample: 0.7,
    originTime: '80ms+2MB/s',
    sizeRule: 'versions',
    format: 'squid',
  });
  const commands = await repeated(
    [
      [ruled, await replay(ruled)],
      [ruled, await hitRatioCurve(ruled)],
    ],
    { PEERS: peer },
  );
  expect(commands.join()).not.toContain(peer);
});

test('a Table 4 and a curve are repeated', async () => {
  const options = { size: '5%/9%', warmup: 20, step: 0.2, starts: 2, seed: 7, delay: '0.4,0.1' };
  const [curve] = await repeated([
    [trace, await table4(trace, { ...options, threads: 1 })],
    [trace, await hitRatioCurve(trace, { maxObject: '1MB' })],
  ]);
  expect(curve).not.toContain('--size');
});

test('a sweep with a hole in its grid gets no run that it lacked', async () => {
  const run = async (size, policy) => [
    trace,
    await replay(trace, { size, policy }),
    { step: size, label: 'study' },
  ];
  const sweep = [await run('1%', 'icp,carp'), await run('2%', 'icp,carp'), await run('3%', 'icp')];
  expect(await repeated(sweep)).toHaveLength(2);
});

test('a shell reads any quoted word back as it was', () => {
  const unit = fc.oneof(
    fc.constantFrom(...'\'"\\$`!*~#=- \n\t07\u202e'),
    fc.string({ unit: 'binary', maxLength: 1 }).filter((character) => character !== '\0'),
  );
  const words = fc.sample(fc.string({ unit }), 500);
  const script = `printf '%s\\0' ${words.map(shellWord).join(' ')}`;
  const { stdout } = spawnSync('bash', ['-c', script], { cwd: scratch, encoding: 'utf8' });
  expect(stdout.split('\0').slice(0, -1)).toEqual(words);
});

test('runs under a proxy are repeated, with what overrides it', async () => {
  const web = scratchFile(
    'web.log',
    [...generateLog('web', { requests: 1500, objects: 500, lifetime: '2min' })].join(''),
  );
  const experiment = async (options, reading = {}) => {
    const read = await readTrace(web, reading);
    return [read, await replay(read, { size: '1MB', policy: 'icp', threads: 1, ...options })];
  };
  await repeated([
    await experiment({ proxy: 'none,squid', memory: '256MB,1MB' }),
    await experiment({ proxy: 'none,squid', storage: 'bytes,squid' }),
    await experiment({ proxy: 'squid', storage: 'bytes', ttl: '1min', maxObject: '20KB' }),
    await experiment({ proxy: 'squid' }, { originTime: 'largest' }),
  ]);
});
