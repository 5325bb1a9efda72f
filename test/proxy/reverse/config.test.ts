import { spawnSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { withPaths } from '../../../scripts/nginx/program.js';
import { findProgram } from '../../../scripts/validate/installed.js';
import { argumentsOf } from '../../../scripts/varnish/program.js';
import { readTrace, replay } from '../../../src/index.js';
import { proxyNamed } from '../../../src/proxy/registry.js';
import { fixture, scratch, scratchFile } from '../../helpers/files.js';

const MB = 2 ** 20;
const HOSTS = ['127.0.0.11', '127.0.0.12', '127.0.0.13'];
const trace = await readTrace(fixture('squid/formats/squid.log'));

const policiesOf = (proxy) =>
  proxyNamed(proxy)
    .deployment.setups(trace, proxy)
    .setups.map(({ policy }) => policy);

async function deployed(proxy, policy, options = {}, hosts = HOSTS) {
  const size = '20MB/40MB/60MB';
  const { runs } = await replay(trace, { proxy, policy, size, assign: 'spread', ...options });
  const configs = proxyNamed(proxy).deployment.configure(policy, { ...runs[0], hosts });
  return { run: runs[0], texts: configs.map(({ text }) => text) };
}

function installed(name, skip) {
  const path = findProgram(name);
  if (path === undefined && !process.env.CI) skip(`${name} is not installed.`);
  expect(path, `${name} is not installed.`).toBeDefined();
  return path;
}

/** Each gives the command that checks a file, with its paths moved to the scratch folder. */
const CHECKS = {
  nginx(text, skip) {
    const own = withPaths(text, scratch);
    return [installed('nginx', skip), ['-t', '-e', 'stderr', '-c', scratchFile('nginx.conf', own)]];
  },
  varnish(text, skip) {
    const words = argumentsOf(text, { config: scratchFile('default.vcl', text), folder: scratch });
    return [installed('varnishd', skip), ['-j', 'none', '-C', ...words]];
  },
};

function check(proxy, text, skip) {
  return spawnSync(...CHECKS[proxy](text, skip), { encoding: 'utf8', maxBuffer: 64 * MB });
}

describe.each([
  ['nginx', /max_size=(\d+)k/g, 1024, { inactive: '2h', cacheValid: '5min', cacheLock: 'on' }],
  ['varnish', /-s \w+=malloc,(\d+)/g, 1, { defaultTtl: '1h', grace: 0, maxObject: '1MB' }],
])('%s', (proxy, sizes, unit, settings) => {
  it.each(policiesOf(proxy))('gives %s the sizes that were replayed', async (policy) => {
    const { run, texts } = await deployed(proxy, policy, { fail: '1@50%' });
    const configured = texts.map((text) =>
      [...text.matchAll(sizes)].reduce((bytes, [, size]) => bytes + unit * size, 0),
    );
    expect(configured).toEqual([...run.caches.map(({ capacityBytes }) => capacityBytes), 0]);
    expect(configured.reduce((a, b) => a + b)).toBe(120 * MB);
  });

  it.for(policiesOf(proxy))('takes the files for %s', async (policy, { skip }) => {
    const { texts } = await deployed(proxy, policy, settings);
    // The shield's host differs from the others, and the balancer is the same in every set-up.
    const more = { isolated: [texts[3]], 'tree:shield=0.5': [texts[1]] }[policy] ?? [];
    for (const text of [texts[0], ...more]) {
      const { status, stderr } = check(proxy, text, skip);
      expect(status, stderr.slice(0, 2000)).toBe(0);
    }
  });

  it('takes an IPv6 peer, and rejects a bad line', async ({ skip }) => {
    const { texts } = await deployed(proxy, policiesOf(proxy)[1], {}, [...HOSTS.slice(1), '::1']);
    expect(check(proxy, texts[0], skip).status).toBe(0);
    expect(check(proxy, `${texts[0]}nonsense;\n`, skip).status).not.toBe(0);
  });

  it('has the settings and weights that were replayed', async () => {
    const [text] = (await deployed(proxy, policiesOf(proxy)[2], settings)).texts;
    const lines = {
      nginx: ['inactive=7200s;', 'proxy_cache_valid 300s;', 'proxy_cache_lock on;'],
      varnish: ['-p default_ttl=3600 -p default_grace=0', `> ${MB})`],
    };
    for (const line of lines[proxy]) expect(text).toContain(line);
    expect(text.match(/weight=\d+/g)).toEqual(['weight=1', 'weight=2', 'weight=3']);
  });
});
