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
      'cache_peer 127.0.0.11 sibling 3128 3130 no-digest no-netdb-exchange proxy-only',
      'cache_peer 127.0.0.13 sibling 3128 3130 no-digest no-netdb-exchange proxy-only',
      'cache_peer ::1 sibling 3128 3130 no-digest no-netdb-exchange proxy-only',
    ]);
  });

  it('give digests a cache_dir and no queries', async () => {
    const [config] = await configsFor('digest');
    expect(directives(config, 'cache_peer')[0]).toBe(
      'cache_peer 127.0.0.12 sibling 3128 0 no-query no-netdb-exchange',
    );
    expect(directives(config, 'cache_dir')).toEqual(['cache_dir ufs /var/spool/squid 1024 16 256']);
    expect(directives(config, 'icp_port')).toEqual([]);
    expect(config.text).toContain(' req_header Range .\nalways_direct allow coopcache_ranges\n');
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

  it('leave out a parent with under 0.1% of the weight, and keep one with just that', async () => {
    const [front] = await configsFor('carp', { size: '999MB/1000MB/0/998001MB' });
    expect(directives(front, 'cache_peer')).toEqual([
      'cache_peer 127.0.0.12 parent 3129 0 carp name=cache2 weight=1000 no-query no-digest no-netdb-exchange',
      'cache_peer ::1 parent 3129 0 carp name=cache4 weight=998001 no-query no-digest no-netdb-exchange',
    ]);
    expect(front.text).toContain('# 127.0.0.11 is left out');
  });

  it('wait for ICP replies, and ask peers for no fresher a copy than its lifetime needs', async () => {
    const [sibling] = await configsFor('icp');
    expect(directives(sibling, 'icp_query_timeout')).toEqual(['icp_query_timeout 2000']);
    expect(directives(sibling, 'refresh_pattern')).toEqual([
      'refresh_pattern -i (/cgi-bin/|\\?) 0 0% 525600',
    ]);
    const [front, cache] = await configsFor('carp');
    expect(directives(front, 'refresh_pattern')).toEqual(['refresh_pattern . 0 0% 525600']);
    expect(directives(cache, 'refresh_pattern')).toEqual([]);
  });

  const DISK = ['cache_replacement_policy lru', 'cache_dir ufs /var/spool/squid 1024 16 256'];
  const limits = (all, inMemory) => [
    `maximum_object_size ${all}`,
    ...DISK,
    `maximum_object_size_in_memory ${inMemory}`,
  ];
  it.each([
    [{ proxy: 'squid' }, [...limits('4 MB', '512 KB'), 'cache_mem 256 MB']],
    [{ proxy: 'squid', memory: '1.5MB' }, [...limits('4 MB', '512 KB'), 'cache_mem 1536 KB']],
    [
      { proxy: 'squid', memory: '0', maxObject: '1000' },
      [...limits('1000 bytes', '1000 bytes'), 'cache_mem 0 MB'],
    ],
    [{ storage: 'squid-disk' }, ['maximum_object_size 4 MB', ...DISK, 'cache_mem 0 MB']],
    [{ storage: 'bytes' }, ['maximum_object_size 1024 MB', ...DISK, 'cache_mem 0 MB']],
    [
      { storage: 'squid-memory' },
      [
        'maximum_object_size 512 KB',
        'maximum_object_size_in_memory 512 KB',
        'memory_replacement_policy lru',
        'cache_mem 1024 MB',
      ],
    ],
  ])('give a cache that stands alone the store of %j', async (options, lines) => {
    const [{ text }] = await configsFor('isolated', { ...options, seeds: 1 });
    expect(text.split('\n').filter((line) => /^\w/.test(line))).toEqual(lines);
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
    ['icp', { proxy: 'squid', memory: '1.5MB', maxObject: '1000' }],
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
