import { describe, expect, test } from 'vitest';
import { readTrace, replay } from '../../../src/index.js';
import { learnTraffic } from '../../../src/proxy/learn/learn.js';
import { proxyNamed } from '../../../src/proxy/registry.js';
import { jsonOf, outputOf, runHere } from '../../helpers/commands.js';
import { scratchFile } from '../../helpers/files.js';

const START_S = 1_700_000_000;
const NGINX =
  '$msec $remote_addr "$request" $status $body_bytes_sent $upstream_cache_status $request_time ' +
  '"$sent_http_cache_control" "$sent_http_expires" "$sent_http_age" "$sent_http_content_range"';
let logs = 0;

/** Requests are `[start in seconds, object, more]`. All come from one client. */
function logOf(requests, usual = {}) {
  const lines = requests.map(([start, object, more]) => {
    const { status = 200, bytes = 1000, tag = '-', took = 0.1, ...headers } = { ...usual, ...more };
    const { control = '-', age = '-', range = '-' } = headers;
    return (
      `${(START_S + start + took).toFixed(3)} 10.0.0.1 "GET /${object} HTTP/1.1" ${status} ${bytes} ` +
      `${tag} ${took.toFixed(3)} "${control}" "-" "${age}" "${range}"\n`
    );
  });
  return scratchFile(`reverse-${logs++}.log`, lines.join(''));
}

async function runOf(proxy, requests, usual, options = {}) {
  const trace = await readTrace(logOf(requests, usual), { logformat: NGINX });
  const base = { proxy, caches: 1, size: '1MB', policy: 'isolated' };
  return (await replay(trace, { ...base, ...options })).runs[0];
}

const at = (...starts) => starts.map((start) => [start, 'a']);
const TEN_SECONDS = { control: 'max-age=10' };
const LONG = { control: 'max-age=86400' };

describe.each(['nginx', 'varnish'])('%s', (proxy) => {
  test('fetches and stores the whole object for a range', async () => {
    const range = { status: 206, bytes: 10, range: 'bytes 0-9/5000' };
    expect(await runOf(proxy, at(0, 1), { ...LONG, ...range })).toMatchObject({
      requests: { local: 1, origin: 1 },
      bytes: { local: 10, origin: 10 },
      http: { originBytes: 5000 },
    });
  });

  test.each(['no-cache', 'no-store', 'private, max-age=60', 'max-age=0'])(
    'stores no reply with %s',
    async (control) => {
      expect((await runOf(proxy, at(0, 0.5, 1), { control })).http).toMatchObject({
        uncacheable: 3,
        originRequests: 3,
      });
    },
  );
});

describe('nginx', () => {
  test('serves a copy through the second in which it expires, whatever its Age', async () => {
    expect(await runOf('nginx', at(0, 10.9, 11), { ...TEN_SECONDS, age: 8 })).toMatchObject({
      requests: { local: 1, origin: 2 },
      http: { revalidated: 1 },
    });
  });

  test.each([
    [{}, 0],
    [{ cacheValid: '5s' }, 1],
    [{ cacheValid: '1min' }, 2],
  ])('keeps a reply without a lifetime as %j says', async (options, local) => {
    expect((await runOf('nginx', at(0, 2, 30), {}, options)).requests.local).toBe(local);
  });

  test.each([
    [{}, 1],
    [{ inactive: '1h' }, 2],
  ])('deletes an unrequested copy as %j says', async (options, local) => {
    expect((await runOf('nginx', at(0, 599, 1200), LONG, options)).requests.local).toBe(local);
  });

  test.each([
    ['off', 2, 3],
    ['on', 2, 1],
    ['on', 6, 2],
  ])('with the lock %s and fetches of %i s, makes %i', async (cacheLock, took, fetches) => {
    const { http } = await runOf('nginx', at(0, 0.5, 1.5), { ...LONG, took }, { cacheLock });
    expect(http.originRequests).toBe(fetches);
  });

  test('holds more than its size until the manager comes', async () => {
    const requests = [0, 1, 2, 3, 11].map((start, i) => [start, 'ababa'[i]]);
    const { requests: counts } = await runOf('nginx', requests, LONG, { size: '4KB' });
    expect(counts).toMatchObject({ local: 2, origin: 3 });
  });
});

describe('Varnish', () => {
  test('serves a copy in its grace and refreshes it, and later removes it', async () => {
    expect(await runOf('varnish', at(0, 15, 16, 40), TEN_SECONDS)).toMatchObject({
      requests: { local: 2, origin: 2 },
      http: { revalidated: 0, originRequests: 3, originBytes: 2000 },
    });
    const { requests } = await runOf('varnish', at(0, 15, 16, 40), TEN_SECONDS, { grace: 0 });
    expect(requests.local).toBe(1);
  });

  test('takes Age from the lifetime', async () => {
    const { requests } = await runOf('varnish', at(0, 3), { ...TEN_SECONDS, age: 8 }, { grace: 0 });
    expect(requests.local).toBe(0);
  });

  test.each([
    [{}, 1],
    [{ defaultTtl: '1h' }, 2],
    [{ defaultTtl: 0 }, 0],
  ])('keeps a reply without a lifetime as %j says', async (options, local) => {
    expect((await runOf('varnish', at(0, 100, 200), {}, options)).requests.local).toBe(local);
  });

  const VARNISH = '%h %t "%r" %s %b %{Varnish:handling}x %D "%{Cache-Control}o"';
  async function learnt(rows) {
    const lines = rows.map(
      ([second, tag]) =>
        `10.0.0.1 [01/Mar/2026:00:00:${`${second}`.padStart(2, '0')} +0000] "GET /a HTTP/1.1" ` +
        `200 9 ${tag} 1000 "max-age=5"\n`,
    );
    const trace = await readTrace(scratchFile('v.log', lines.join('')), { logformat: VARNISH });
    return learnTraffic(trace, proxyNamed('varnish').reading).trace;
  }

  test('shows a longer lifetime than the headers only by a pause that outlasts the grace', async () => {
    const hitsAt = (...seconds) => [[0, 'miss'], ...seconds.map((second) => [second, 'hit'])];
    expect((await learnt(hitsAt(12, 24, 36, 48))).http.lifetimeS[0]).toBe(5);
    expect((await learnt(hitsAt(48))).http.lifetimeS[0]).toBe(38);
  });

  test("has one second's lines spread through that second", async () => {
    const { timeMs } = await learnt(['miss', 'hit', 'hit', 'hit'].map((tag) => [7, tag]));
    expect([...timeMs].map((ms) => (ms + 1) % 60_000)).toEqual([7125, 7375, 7625, 7875]);
  });
});

describe('the settings', () => {
  const words = ['replay', logOf(at(0, 2, 30)), '--logformat', NGINX, '--policy', 'isolated'];

  test.each([
    ['nginx', 'as nginx; inactive 10min; proxy_cache_valid none; proxy_cache_lock off'],
    ['varnish', 'as Varnish; default_ttl 2min; grace 10s'],
  ])('that %s is assumed to have are in the headline', async (proxy, clauses) => {
    const text = await outputOf(...words, '--no-db', '--proxy', proxy);
    expect(text.replace(/\s+/g, ' ')).toContain(clauses);
  });

  test('are stored, and each value reads the log anew', async () => {
    const more = ['--caches', '1', '--size', '1MB', '--proxy', 'nginx,varnish', '--db', 'a.db'];
    const { runs } = await jsonOf(...words, ...more, '--cache-valid', 'none,5s,1min');
    expect(runs.map((run) => [run.cacheValidMs, run.graceMs, run.requests.local])).toEqual([
      [0, undefined, 0],
      [5000, undefined, 1],
      [60_000, undefined, 2],
      [undefined, 10_000, 2],
    ]);
  });

  test.each([
    ['--proxy nginx --grace 5s', '--grace needs --proxy varnish'],
    ['--proxy nginx --storage bytes --inactive 1h', '--inactive needs --proxy nginx'],
    ['--proxy nginx --inactive 0', 'whole number of seconds'],
    ['--proxy varnish --default-ttl 1500ms', 'whole number of seconds'],
    ['--proxy nginx --cache-lock yes', 'on, off'],
    ['--policy home:local=1', 'below 1'],
    ['--policy tree:shield=0.5:fanout=2', 'one parent'],
  ])('%s is refused', async (given, message) => {
    const { status, stderr } = await runHere([...words, '--no-db', ...given.split(' ')]);
    expect(status).toBe(2);
    expect(stderr).toContain(message);
  });

  test('that the log cannot apply bring a warning', async () => {
    const logformat = NGINX.replace('sent_http_cache_control', 'http_other');
    const trace = await readTrace(words[1], { logformat });
    const { warnings } = await replay(trace, { proxy: 'varnish', defaultTtl: '5s' });
    expect(warnings.join()).toContain('--default-ttl has no effect');
  });
});

test("--assign spread divides one client's requests evenly, also while a cache is down", async () => {
  const requests = Array.from({ length: 3001 }, (_, i) => [i, i % 7]);
  for (const [fail, shares] of [
    [undefined, [1000, 1000, 1000]],
    ['2@0s', [1500, 0, 1500]],
  ]) {
    const { caches } = await runOf('nginx', requests, LONG, { caches: 3, assign: 'spread', fail });
    // Four standard deviations.
    caches.forEach(({ load }, i) => expect(Math.abs(load.requests - shares[i])).toBeLessThan(110));
  }
});
