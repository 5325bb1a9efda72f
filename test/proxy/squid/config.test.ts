import { spawnSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { findSquid, NO_SQUID } from '../../../scripts/squid/installation.js';
import { advise, readTrace, UsageError } from '../../../src/index.js';
import { parseHosts, squidConfigs } from '../../../src/study/advice/config.js';
import { scratchFile } from '../../helpers/files.js';
import { carpLog, icpLog, SIZE } from '../../study/advice/logs.js';

const HOSTS = '127.0.0.11,127.0.0.12,127.0.0.13,::1';
const trace = await readTrace(icpLog());

async function configsFor(winner: string, options = {}, from = trace) {
  const advice = await advise(from, { size: '1GB', assign: 'round-robin', ...options });
  return squidConfigs(from, { ...advice, winner }, HOSTS);
}

const directives = ({ text }, name: string) =>
  text.split('\n').filter((line) => line.startsWith(`${name} `));

describe('the lines', () => {
  it('make each sibling list all but itself', async () => {
    expect(directives((await configsFor('icp:proxy-only'))[1], 'cache_peer')).toEqual([
      'cache_peer 127.0.0.11 sibling 3128 3130 no-digest proxy-only',
      'cache_peer 127.0.0.13 sibling 3128 3130 no-digest proxy-only',
      'cache_peer ::1 sibling 3128 3130 no-digest proxy-only',
    ]);
  });

  it('give digests a cache_dir and no queries', async () => {
    const [config] = await configsFor('digest');
    expect(directives(config, 'cache_peer')[0]).toBe(
      'cache_peer 127.0.0.12 sibling 3128 0 no-query',
    );
    expect(directives(config, 'cache_dir')).toEqual(['cache_dir ufs /var/spool/squid 1024 16 256']);
    expect(directives(config, 'icp_port')).toEqual([]);
  });

  it('give all front ends the names and weights that CARP was replayed with', async () => {
    const configs = await configsFor('carp', { size: '3GB/4GB/5GB/6GB' });
    expect(configs).toHaveLength(8);
    for (const config of configs) {
      const peers = directives(config, 'cache_peer').map((line) => /name=\S+ \S+/.exec(line)[0]);
      const all = [3, 4, 5, 6].map((weight, i) => `name=cache${i + 1} weight=${weight}`);
      expect(peers).toEqual(config.role === 'front-end' ? all : []);
    }
  });

  it('size the store for the whole log, not for a sample', async () => {
    const [config] = await configsFor('icp', {}, await readTrace(icpLog(), { sample: '50%' }));
    expect(config.text).toContain('/var/spool/squid 1024 ');
  });
});

it.each([
  'a\nhttp_access allow all',
  'a b',
  'a#b',
  '"file"',
  '${service_name}',
  'a\\',
  '-n',
  'all',
  '0.0.0.0',
  '10.0.0.0/8',
  '10.0.0.1-10.0.0.9',
  'fe80::1%eth0',
  'a,A',
])('refuses the hosts %j', (hosts) => {
  expect(() => parseHosts(hosts)).toThrow(UsageError);
});

describe('squid -k parse', () => {
  const squid = findSquid();

  function expectToParse(configs, skip) {
    if (squid === undefined && !process.env.CI) skip(NO_SQUID);
    expect(squid, NO_SQUID).toBeDefined();
    for (const { text } of configs) {
      // Without a name, Squid would look its own up.
      const path = scratchFile('squid.conf', `visible_hostname cache.test\n${text}`);
      const { status, stderr } = spawnSync(squid, ['-k', 'parse', '-f', path], {
        encoding: 'utf8',
        timeout: 60_000,
      });
      expect(stderr).toContain('Processing: ');
      expect(stderr).not.toMatch(/ERROR|FATAL|unrecognized/);
      expect(status).toBe(0);
    }
  }

  it.for([
    ['carp', carpLog],
    ['icp', icpLog],
  ])('takes the advice on a log that %s must win', async ([winner, log], { skip }) => {
    const built = await readTrace(log());
    const advice = await advise(built, { size: SIZE, proxy: 'none' });
    expect(advice.winner).toBe(winner);
    expect(advice.ranking[1].behind.withinNoise).toBe(false);
    expectToParse(squidConfigs(built, advice, HOSTS).slice(0, 2), skip);
  });

  it.for([
    ['digest', { evict: 'lfuda', size: '100GB' }],
    ['icp:proxy-only', { storage: 'squid-memory', maxObject: '1MB' }],
    ['isolated', { storage: 'squid-disk', evict: 'sieve' }],
    ['carp', { size: '1000000007/2GB/0/1TB', evict: 'gdsf' }],
  ])('takes %s with %j', async ([winner, options], { skip }) => {
    expectToParse((await configsFor(winner, options)).slice(0, 2), skip);
  });

  it('rejects a bad line, so the check can fail', ({ skip }) => {
    if (squid === undefined) skip(NO_SQUID);
    const bad = { text: 'cache_peer 127.0.0.11 sibling 3128 0 carp\n' };
    expect(() => expectToParse([bad], skip)).toThrow(/FATAL/);
  });
});
