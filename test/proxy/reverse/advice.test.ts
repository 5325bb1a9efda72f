import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { advise, readTrace, replay } from '../../../src/index.js';
import { jsonOf, outputOf } from '../../helpers/commands.js';
import { fixture, scratchFile } from '../../helpers/files.js';

const QUICK = ['--caches', '3', '--seeds', '1', '--threads', '1', '--no-db'];
const TITLES = ['a shield', 'shards', 'shards with local caches', 'standing alone'];
const oneLine = (text) => text.replace(/\s+/g, ' ');
const byTitle = ({ ranking }) => Object.fromEntries(ranking.map((each) => [each.title, each]));

describe.each([
  ['nginx', 'nginx', 'log_format coopcache ', 'proxy_cache_path '],
  ['varnish', 'Varnish', "varnishncsa -F '", 'vcl 4.1;'],
])('advice from the log of %s', (proxy, title, logformat, configLine) => {
  const log = fixture(`${proxy}/single-24MB.log.gz`);
  const lines = gunzipSync(readFileSync(log)).toString().trimEnd().split('\n');
  const withoutHeaders = lines.map((line) => line.replace(/( "([^"\\]|\\.)*"){3}$/, ''));
  const plain = scratchFile(`${proxy}-plain.log`, `${withoutHeaders.join('\n')}\n`);

  test('it is for that program, and shows each set-up with its load and the cost of a failure', async () => {
    const text = await outputOf('advise', log, '--size', '24MB', ...QUICK);
    expect(text).toContain(`Replayed as ${title},`);
    expect(text).toContain(configLine);
    expect(text).toMatch(/^set-up .* busiest +one fails$/m);
    for (const setup of TITLES) {
      expect(text).toMatch(new RegExp(`^${setup} +24 MB .* [\\d.]+% +[+-][\\d.]+%$`, 'm'));
    }
    expect(oneLine(text)).not.toMatch(/does not show its program|points wider/);
    expect(text).not.toContain(logformat);
  });

  test('one hot object swamps a shard, unless local caches take it', async () => {
    // Every second request is for it, so its shard gets a half and a third of the rest.
    const hot = lines.find((line) => / 200 .*max-age=31536000/.test(line));
    const dateOf = (line) => /\[.*?\]/.exec(line)[0];
    const mixed = lines
      .slice(0, 3000)
      .flatMap((line) => [line, hot.replace(dateOf(hot), dateOf(line))]);
    const path = scratchFile(`${proxy}-hot.log`, `${mixed.join('\n')}\n`);
    const setups = byTitle(await jsonOf('advise', path, '--size', '8MB', ...QUICK));
    expect(Object.keys(setups).sort()).toEqual(TITLES);
    // A host's work also includes the third of all requests that the balancer sends it.
    expect(setups.shards.busiestLoad).toBeGreaterThan(0.45);
    expect(setups['standing alone'].busiestLoad).toBeCloseTo(1 / 3, 1);
    expect(setups['shards with local caches'].busiestLoad).toBeCloseTo(1 / 3, 1);
    // A lost shard takes the only copies of its objects with it.
    expect(setups.shards.afterFailure).toBeGreaterThan(setups['standing alone'].afterFailure);
  });

  test('a plain log is told how much less sure it is, and what to log', async () => {
    const text = await outputOf('advise', plain, '--size', '24MB', ...QUICK);
    expect(text).toContain(`Replayed as ${title},`);
    expect(oneLine(text)).toMatch(/Without caching headers .* margins are [1-9]\d* points wider/);
    expect(text).toContain(`log the caching headers:\n${logformat}`);
  });

  const truths = JSON.parse(readFileSync(fixture(`${proxy}/truth.json`), 'utf8'));
  test.each(Object.entries(truths))('the margins from a plain log cover %s', async (_, truth) => {
    const { sizeBytes, servers, outcomes, requests } = truth;
    // The recorded shards were on one machine. With so short a hop they come first.
    const { evidence, ranking, hitRange } = await advise(await readTrace(plain), {
      ...{ caches: sizeBytes.length, size: sizeBytes[0], peerRtt: '1ms', seeds: 1, threads: 1 },
    });
    expect(evidence).toBe('tags');
    expect(ranking[0].title).toBe(servers ? 'shards' : 'standing alone');
    expect(outcomes.local / requests).toBeGreaterThan(hitRange.low);
    expect(outcomes.local / requests).toBeLessThan(hitRange.high);
    expect(hitRange.high - hitRange.low).toBeLessThan(0.2);
  });
});

describe("a CDN's log", () => {
  // The fixture is too short for advice, so it is repeated once an hour.
  const text = readFileSync(fixture('forms/cloudfront.log'), 'utf8');
  const hours = Array.from({ length: 20 }, (_, hour) =>
    text.replace(/^(\S+\t)10:/gm, `$1${String(hour).padStart(2, '0')}:`),
  );
  const log = scratchFile('cloudfront.log', hours.join(''));
  const adviceWith = async (...flags) =>
    oneLine(await outputOf('advise', log, '--size', '2MB', ...QUICK, ...flags));

  test('is told which program was assumed', async () => {
    const { proxy, notes } = await jsonOf('advise', log, '--size', '2MB', ...QUICK);
    const told = new RegExp(`Replayed as ${proxy}\\b.* The log does not show its program;`, 'i');
    expect(notes.join('\n')).toMatch(told);
    expect(await adviceWith()).toMatch(told);
  });

  test('takes the program that is named', async () => {
    const advice = await adviceWith('--proxy', 'varnish');
    expect(advice).toContain('Replayed as Varnish,');
    expect(advice).not.toContain('does not show its program');
  });
});

describe('what holds nginx back', () => {
  const QUICKLY = { size: '8MB', caches: 2, seeds: 1, threads: 1 };
  const recorded = () => readTrace(fixture('nginx/single-24MB.log.gz'), { sample: 0.2 });

  test('inactive can be given for a log that shows hits', async () => {
    const advice = await advise(await recorded(), { ...QUICKLY, inactive: '1h' });
    expect(advice.runs[0].inactiveMs).toBe(3_600_000);
    expect(advice.trust).not.toBeNull();
  });

  test('advice names an inactive that is shorter than the gaps between repeats', async () => {
    // Each of 60 objects comes back every hour.
    const lines = Array.from({ length: 1200 }, (_, i) => {
      const url = `http://a.test/${i % 60}`;
      return `${1e9 + 60 * i}.000 100 10.0.0.${i % 7} TCP_MISS/200 5000 GET ${url} - DIRECT/- -\n`;
    });
    const trace = await readTrace(scratchFile('hourly.log', lines.join('')));
    const told = async (options) =>
      (await advise(trace, { ...QUICKLY, proxy: 'nginx', ...options })).warnings.join('\n');
    expect(await told()).toMatch(/nobody requests for 10min.*--inactive 1d/);
    expect(await told({ inactive: '1d' })).not.toContain('nobody requests');
  });

  test('advice warns of an eviction rule that it lacks, and gives no bytes that a sample cannot support', async () => {
    const { warnings, summary } = await advise(await recorded(), {
      ...QUICKLY,
      evict: 'arc',
      delay: 0.01,
    });
    expect(warnings.join('\n')).toContain('nginx has no arc eviction');
    expect(summary.join('\n')).toMatch(/fewer requests\.$/m);
  });

  test('two-exit says that it gets a plainer store than other policies', async () => {
    const told = async (options) =>
      (
        await replay(await recorded(), { proxy: 'nginx', policy: 'two-exit', ...options })
      ).warnings.join();
    expect(await told()).toContain('two-exit makes room itself');
    expect(await told({ storage: 'bytes' })).not.toContain('makes room itself');
  });
});
