import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { generateLog, generateTrace, readTrace, replay } from '../../src/index.js';
import { HEADERS_LOGFORMAT } from '../../src/log/formats/squid-headers.js';
import { jsonOf, outputOf, runHere } from '../helpers/commands.js';
import { scratch, scratchFile } from '../helpers/files.js';

const SMALL = { requests: 6000, objects: 2000, lifetime: '5min', cacheSize: '10MB' };
const textOf = (options = {}) => [...generateLog('web', { ...SMALL, ...options })].join('');
const linesOf = (options = {}) =>
  textOf(options)
    .trimEnd()
    .split('\n')
    .map((line) => {
      const [time, elapsed, client, result, bytes, , url, , hierarchy] = line.split(/ +/);
      const endMs = Math.round(1000 * Number(time));
      const [tag, status] = result.split('/');
      const header = (name) => new RegExp(` ${name}="(.*?)"(?: |$)`).exec(line)[1];
      return {
        endMs,
        startMs: endMs - Number(elapsed),
        client,
        tag,
        status,
        bytes,
        url,
        hierarchy,
        header,
      };
    });
const isHit = ({ tag }) => tag.endsWith('_HIT');

test('the log follows from the seed, and has every request in the order of their ends', () => {
  expect(textOf()).toBe(textOf());
  expect(textOf({ seed: 2 })).not.toBe(textOf());
  const lines = linesOf({ rate: 200, clients: 7 });
  const inOrder = (key) => lines.every((line, i) => i === 0 || lines[i - 1][key] <= line[key]);
  expect([lines.length, inOrder('endMs'), inOrder('startMs')]).toEqual([6000, true, false]);
  expect(new Set(lines.map(({ client }) => client)).size).toBe(7);
});

test('a log of any length starts at once', () => {
  const [first] = generateLog('web', { requests: 1e9 });
  expect(first).toMatch(/^\d{10}\.\d{3} .*\n$/s);
});

test('a hit follows a whole reply that may be stored and is still fresh', () => {
  const lines = linesOf({ headers: true });
  const fetched = new Map();
  for (const line of lines) {
    const { tag, status, url, header } = line;
    expect(line.hierarchy === 'HIER_NONE/-').toBe(isHit(line));
    if (isHit(line)) {
      expect(fetched.get(url)).toContain(header('date'));
      expect(header('cache-control')).not.toMatch(/private|no-store|no-cache/);
      const maxAge = /max-age=(\d+)/.exec(header('cache-control'))?.[1] ?? Infinity;
      expect((line.startMs - Date.parse(header('date'))) / 1000).toBeLessThan(Number(maxAge));
    } else if (!tag.endsWith('ABORTED') && (status === '200' || tag.startsWith('TCP_REFRESH'))) {
      fetched.set(url, [...(fetched.get(url) ?? []), header('date')]);
    }
  }
  expect(lines.map(({ tag, status }) => `${tag}/${status}`)).toEqual(
    expect.arrayContaining([
      ...['TCP_HIT/200', 'TCP_HIT/206', 'TCP_INM_HIT/304', 'TCP_MISS/304', 'TCP_MISS_ABORTED/000'],
      ...['TCP_REFRESH_MODIFIED/200', 'TCP_REFRESH_UNMODIFIED/200'],
    ]),
  );
});

test('the options shape the log', () => {
  const hits = (options) => linesOf(options).filter(isHit).length;
  expect([hits({ uncacheable: 1 }), hits({ cacheSize: 1 })]).toEqual([0, 0]);
  expect(hits({ cacheSize: '1GB' })).toBeGreaterThan(hits({}));
  // With nothing in the way, only an object's first request misses.
  const ideal = { uncacheable: 0, longLived: 1, large: 0, conditional: 0, ranges: 0, aborts: 0 };
  const lines = linesOf({ ...ideal, cacheSize: '1GB', rate: 0.01 });
  expect(lines.filter((line) => !isHit(line))).toHaveLength(
    new Set(lines.map(({ url }) => url)).size,
  );
});

test('--headers adds the fields of the format that inspect suggests, and nothing else', async () => {
  const text = textOf({ headers: true });
  expect(text.replace(/ cache-control=.*/g, '')).toBe(textOf());
  const logformat = HEADERS_LOGFORMAT.replace('logformat coopcache ', '');
  const log = scratchFile('headers.log', text);
  const { http, trace } = await jsonOf('inspect', log);
  expect([http.evidence, http.headers.wanted, trace.malformed]).toEqual(['headers', [], 0]);
  expect((await readTrace(log, { logformat, strict: true })).counts).toEqual(trace);
});

test.each([false, true])('--proxy squid agrees with the log; headers: %s', async (headers) => {
  const trace = await generateTrace('web', { ...SMALL, headers });
  const { runs } = await replay(trace, {
    proxy: 'squid',
    caches: 1,
    size: '10MB',
    policy: 'isolated',
  });
  const hits = linesOf().filter(isHit).length;
  expect(Math.abs(runs[0].requests.local - hits) / SMALL.requests).toBeLessThan(0.02);
});

test.each(['web.log', 'web.log.gz'])('generate replaces its own %s', async (name) => {
  for (const flags of [['--headers'], [], ['--seed', '2']]) {
    await outputOf('generate', 'web', '--requests', '2000', '-o', name, ...flags);
  }
  expect((await readTrace(join(scratch, name))).counts.lines).toBe(2000);
});

test("a sweep takes the workload's options, and the report says how to write its log", async () => {
  const logs =
    '[{ generate: web, requests: 900, cache-size: 1MB, long-lived: 0.1, headers: true }]';
  const file = scratchFile('web.yaml', `logs: ${logs}\nproxy: squid\npolicy: icp`);
  await outputOf('sweep', file, '--db', 'web.db');
  await outputOf('report', '--db', 'web.db', '-o', 'web.html');
  const page = readFileSync(join(scratch, 'web.html'), 'utf8').replace(/<[^>]*>/g, '');
  const [, flags, name] = /coopcache generate web (.*?) -o (\S+?\.log)/.exec(page);
  await outputOf('generate', 'web', ...flags.split(' '), '-o', name);
  const options = { requests: 900, cacheSize: '1MB', longLived: 0.1, headers: true };
  expect(readFileSync(join(scratch, name), 'utf8')).toBe([...generateLog('web', options)].join(''));
  const { input } = await readTrace(join(scratch, name));
  expect(name).toContain(input.files[0].sha256.slice(0, 6));
});

test.each([
  ['web --caches 2', 'The workload web takes no --caches.'],
  ['zipf --cache-size 1MB', 'The workload zipf takes no --cache-size.'],
  ['ircache --headers', 'The workload ircache takes no --headers.'],
  ['web --rate 1/2', '--rate'],
  ['web --clients 0', '--clients'],
  ['web --cache-size 5%', '--cache-size'],
  ['web --rate 0.000000001', 'past the year 2286'],
])('generate %s is refused', async (words, message) => {
  const { status, stderr } = await runHere(['generate', ...words.split(' ')]);
  expect(stderr).toContain(message);
  expect(status).not.toBe(0);
});
