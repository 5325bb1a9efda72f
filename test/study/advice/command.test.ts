import { expect, it } from 'vitest';
import { outputOf, runHere } from '../../helpers/commands.js';
import { coopcache, scratchFile } from '../../helpers/files.js';
import { carpLog, icpLog, SIZE } from './logs.js';

const IDEAL = ['--size', SIZE, '--proxy', 'none', '--threads', '1'];

it('prints CARP and its lines within 100 columns, and users’ text as text', () => {
  const map = scratchFile('map\x1b[31m.csv', '*,1\n');
  const { stdout } = coopcache([
    'advise',
    carpLog(),
    ...IDEAL,
    '--assign',
    map,
    '--no-db',
    '--explain',
  ]);
  expect(stdout).toContain('Deploy CARP,');
  expect(stdout).toContain('\ncache_peer 192.0.2.4 parent 3129 0 carp name=cache4 weight=1');
  expect(stdout).toContain('map\\x1b[31m.csv');
  expect(stdout).not.toContain('\x1b');
  expect(stdout.split('\n').filter((line) => line.length > 100)).toEqual([]);
});

it('prints ICP as JSON, with a cache for each host, and stores its runs', async () => {
  const args = [...IDEAL, '--seeds', '3', '--hosts', 'a.test,b.test,c.test', '--json'];
  const { winner, ranking, config, configs, runs } = JSON.parse(
    await outputOf('advise', icpLog(), ...args),
  );
  expect(winner).toBe('icp');
  expect(ranking).toHaveLength(5);
  expect(config).toContain('cache_peer b.test sibling 3128 3130 no-digest\n');
  expect(configs.map(({ host }) => host)).toEqual(['a.test', 'b.test', 'c.test']);
  const sql = 'SELECT command, (SELECT count(*) FROM runs) AS runs FROM experiments';
  expect(await outputOf('sql', sql, '--csv')).toBe(`command,runs\nadvise,${runs.length}\n`);
});

it('prints the ranking as CSV', async () => {
  const stdout = await outputOf('advise', carpLog(), ...IDEAL, '--csv', '--no-db');
  expect(stdout).toMatch(
    /^rank,policy,winner,.*\n1,carp,1,0\.2,10,.*,cooperate,2000\n(?:\d,.*\n){4}$/,
  );
});

it('checks the hosts before it reads the log', async () => {
  const { status, stderr } = await runHere([
    'advise',
    'absent.log',
    '--caches',
    '3',
    '--hosts',
    'a,b',
  ]);
  expect(status).toBe(2);
  expect(stderr).toContain('2 hosts for 3 caches');
});
