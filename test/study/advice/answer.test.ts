// What an operator is told: when the log cannot tell, how large, and in which words.
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { advise, readTrace, replay } from '../../../src/index.js';
import { describeFlips } from '../../../src/report/flips.js';
import { squidConfigs } from '../../../src/study/advice/config.js';
import { jsonOf, outputOf } from '../../helpers/commands.js';
import { fixture, scratchFile } from '../../helpers/files.js';
import { logOf, traceOf } from '../../helpers/run.js';
import { icpLog, oneClientLog, SIZE, tunnelLines } from './logs.js';

const FIXED = { assign: 'round-robin', threads: 1 };
const IDEAL = { ...FIXED, proxy: 'none' };
const FLAGS = ['--assign', 'round-robin', '--threads', '1', '--no-db'];
const requests = (count, each) => Array.from({ length: count }, (_, i) => [i, ...each(i)]);
const icp = await readTrace(icpLog());

/** Four clients each loop ten times over the same 30 objects of 100 KB, which is 2.9 MB. */
const loopLog = logOf(requests(1200, (i) => [1 + (i % 4), (i >> 2) % 30, 102_400]));
const loop = await readTrace(loopLog);

describe('it cannot tell', () => {
  it.each([
    ['few-requests', requests(12, (i) => [1 + (i % 4), i % 3]), 'only 12 requests'],
    ['few-repeats', requests(600, (i) => [1 + (i % 4), i % 590]), 'Only 10 of its requests'],
    ['short-span', requests(900, (i) => [1 + (i % 4), Math.floor(i / 3)]), '33.3% of its last'],
  ])('for %s', async (reason, lines, why) => {
    const advice = await advise(await traceOf(lines), { ...IDEAL, size: '1GB' });
    expect(advice).toMatchObject({ verdict: 'cannot-tell', winner: 'isolated' });
    expect(advice.doubts).toMatchObject([{ reason }]);
    expect(advice.summary).toEqual([
      expect.stringContaining('cannot tell'),
      expect.stringContaining(why),
      expect.stringContaining('Use a log'),
    ]);
  });

  it('for one client, and then prints no table and no configuration', async () => {
    const stdout = await outputOf('advise', oneClientLog(), '--size', SIZE, ...FLAGS);
    expect(stdout).toMatch(/^This log cannot tell.*\n.*one client.*\n.*--user login.*\n$/);
  });

  it.each([
    [0, 'no-gain'],
    [3, 'cannot-tell'],
  ])('with %i in 20 first requests logged as hits: %s', async (early, verdict) => {
    // Each object is asked for four times, so an empty cache can hit on 75% at most.
    const lines = readFileSync(logOf(requests(1600, (i) => [1, i >> 2])), 'utf8').split('\n');
    const tagged = lines.map((line, i) =>
      i % 4 > 0 || (i >> 2) % 5 < early
        ? line.replace('TCP_MISS', 'TCP_HIT').replace('HIER_DIRECT/192.0.2.1', 'HIER_NONE/-')
        : line,
    );
    const trace = await readTrace(scratchFile('tagged.log', tagged.join('\n')));
    const advice = await advise(trace, { caches: 1, size: '100KB', threads: 1 });
    expect(advice.verdict).toBe(verdict);
    expect(advice.trust.loggedHits).toBeCloseTo(0.75 + early / 20, 9);
    expect(advice.doubts.map(({ reason }) => reason)).toEqual(early ? ['far-from-log'] : []);
  });
});

describe('under a proxy', () => {
  it('is the default, and gives the figures of a replay under it', async () => {
    const options = { ...FIXED, size: '2MB' };
    const { proxy, ranking } = await advise(loop, options);
    expect(proxy).toBe('squid');
    const policy = ranking.map((ranked) => ranked.policy);
    const { runs } = await replay(loop, { ...options, proxy, policy, chargeDetours: true });
    expect(ranking.map(({ latency }) => latency)).toEqual(runs.map(({ latency }) => latency));
  });

  it('has a margin even where no seed changes anything', async () => {
    const { ranking } = await advise(loop, { ...FIXED, size: '8MB' });
    const { low, mean, high } = ranking.find(({ policy }) => policy === 'isolated').behind;
    expect(low).toBeLessThan(mean - 0.01);
    expect(high).toBeGreaterThan(mean + 0.01);
  });

  it('is not for a trace file of version 1, which is said', async () => {
    const { proxy, warnings } = await jsonOf(
      'advise',
      fixture('releases/0.1.0/siblings.trace'),
      '--size',
      '5%',
      ...FLAGS,
    );
    expect(proxy).toBe('none');
    expect(warnings).toContainEqual(expect.stringContaining('Ingest the log again'));
  });
});

it('ranks digests last, with the reason, even where they are not the slowest', async () => {
  const { ranking, notes } = await advise(icp, { ...IDEAL, size: SIZE });
  const digest = ranking.at(-1);
  expect(digest.policy).toBe('digest');
  expect(digest.latency).toBeLessThan(ranking.find(({ policy }) => policy === 'carp').latency);
  expect(notes).toContainEqual(expect.stringContaining('digests are not advised'));
});

describe('the size', () => {
  it.each([
    [undefined, 4],
    ['1GB,2MB,16MB', 16],
  ])('among %s is the smallest that holds the loop', async (size, megabytes) => {
    const { sizing, notes } = await advise(loop, { ...IDEAL, size, caches: 1 });
    expect(sizing.recommendedBytes).toBe(megabytes * 2 ** 20);
    expect(notes[0]).toMatch(new RegExp(`^${megabytes} MB is the smallest .* 95%`));
    const sizes = [0.5, 1, 2].map((factor) => factor * sizing.recommendedBytes);
    const { runs } = await replay(loop, { caches: 1, policy: 'isolated', size: sizes });
    expect(sizing.points.filter(({ sizeBytes }) => sizes.includes(sizeBytes))).toMatchObject(
      runs.map(({ latency }) => ({ latency })),
    );
  });

  it('is one that the log fills while new objects keep coming, and says that', async () => {
    // Every other request is for a new object, and the rest loop over 1,500 bytes.
    const growing = await traceOf(requests(1200, (i) => [1, i % 2 ? 100 + i : (i >> 1) % 15]));
    const { sizing, notes } = await advise(growing, { ...IDEAL, caches: 1, size: '1MB,1KB' });
    expect(sizing.recommendedBytes).toBe(1024);
    expect(notes[0]).toContain('1 KB is the largest of your sizes that this log fills');
  });

  it.each(['none', 'squid'])('comes with a warning if far too large, under %s', async (proxy) => {
    const advice = await advise(loop, { ...FIXED, proxy, size: '10GB' });
    expect(advice.summary[0]).toMatch(/10 GB each\. This log fills at most (2\.9|3\.0) MB\.$/);
    for (const { text } of squidConfigs(loop, advice)) {
      expect(text).toMatch(/^# The log fills only (2\.9|3\.0) MB of this cache's 10 GB\.$/m);
    }
  });

  it('comes with it for just the caches that are too large', async () => {
    const advice = await advise(icp, { ...IDEAL, size: '2KB/10GB' });
    expect(advice.summary[0]).toContain('2 KB and 10 GB. This log leaves 1 of them mostly empty.');
    const warned = squidConfigs(icp, advice).map(({ text }) => text.includes('fills only'));
    expect(warned).toEqual([false, true]);
  });

  it("is curve's conclusion too", async () => {
    const stdout = await outputOf('curve', loopLog, '--size', '2MB,4MB,8MB', '--no-db');
    // All but the first request for each of 30 objects, or else three in four.
    expect(stdout.replaceAll('\n', ' ')).toMatch(
      /4\.0 MB is enough: it gets 97\.5% hits.*Half that gets 75\.0%\. Twice that gets 97\.5%\./,
    );
  });
});

describe('the words', () => {
  it('say in five lines what to do, what it gains and how sure that is', async () => {
    const stdout = await outputOf('advise', icpLog(), '--size', SIZE, '--proxy', 'none', ...FLAGS);
    // Of an object's 60 requests, caches alone fetch 4. ICP fetches 1 and hops 3 times, at 20 ms.
    expect(stdout.split('\n').slice(0, 6)).toEqual([
      'Deploy ICP, on 4 caches of 2 KB each.',
      'Against caches that stand alone, the mean wait falls from 6.7 ms to 2.7 ms (60.0%).',
      'Origins get 75.0% fewer requests and send 75.0% fewer bytes (3.9 KB instead of 15.6 KB).',
      expect.stringContaining('ideal caches'),
      expect.stringMatching(/^One cache of 7\.8 KB would be 37\.5% faster/),
      '',
    ]);
    expect(stdout.match(/byte hits/g)).toHaveLength(1);
    expect(stdout).not.toMatch(/flips|two-exit/i);
  });

  it('weigh one cache of the total size as a replay does', async () => {
    const { oneCache } = await advise(loop, { ...FIXED, size: '1MB' });
    const { runs } = await replay(loop, { proxy: 'squid', policy: 'pooled', size: '1MB' });
    expect(oneCache).toMatchObject({ sizeBytes: 4 * 2 ** 20, latency: runs[0].latency });
  });

  it('leave out a flip at a delay that no network has', () => {
    const ranking = ['icp', 'carp'].map((policy) => ({ policy, title: policy }));
    const byDelay = [
      { policy: 'carp', from: 0, to: 0.0000416 },
      { policy: 'icp', from: 0.0000416, to: 1 },
    ];
    expect(describeFlips({ byDelay, ranking, delay: 0.2, peerRttMs: null })).toBe(
      'The answer is the same at any likely delay D.',
    );
  });

  it('give tunnels one share, however many requests were first challenged', async () => {
    const challenges = tunnelLines(900, 1).replaceAll('TCP_TUNNEL/200', 'TCP_DENIED/407');
    const few = readFileSync(logOf(requests(50, (i) => [1 + (i % 4), i % 5])), 'utf8');
    const log = scratchFile('challenged.log', few + challenges + tunnelLines(950, 100));
    const { summary, warnings } = await jsonOf('advise', log, '--size', SIZE, ...FLAGS);
    const shares = [...summary, ...warnings].join(' ').match(/\d+\.\d%/g);
    expect(new Set(shares)).toEqual(new Set(['95.0%', '5.0%']));
  });

  it('say so if the answer rests on the default cost of a hop', async () => {
    const web = await readTrace(fixture('squid/web/single-24MB/c1.log.gz'));
    const under = (hop) => advise(web, { size: '8MB', seeds: 2, threads: 1, ...hop });
    const [guessed, near] = [await under({}), await under({ delay: 0.02 })];
    expect(near.winner).toBe('carp');
    expect(guessed.summary.at(-1)).toMatch(/assumes that a hop .* is CARP, so give --peer-rtt/);
    expect(near.summary.join()).not.toContain('assumes');
  });

  it("give each host's size under a shield", async () => {
    const web = await readTrace(fixture('nginx/single-24MB.log.gz'));
    const { summary } = await advise(web, { size: '128MB', seeds: 2, threads: 1 });
    // Each of the four caches gives 64 MB to the first host.
    expect(summary[1]).toMatch(/the first host needs 320 MB, and each other host 64 MB/);
  });

  it('only suggest trying a set-up whose gain could be zero', async () => {
    // With no tags or headers, nothing shows that a copy lasts the two hours until its next request.
    const rows = requests(1200, (i) => [1 + (i % 4), i >> 2, 1000]).map(([i, ...rest]) => [
      7200 * i,
      ...rest,
    ]);
    const { summary, verdict } = await advise(await readTrace(logOf(rows)), {
      ...FIXED,
      size: '100KB',
    });
    expect([verdict, summary[0]]).toEqual(['cooperate', expect.stringMatching(/^Try .*nothing/)]);
  });

  it('say that a sample was used', async () => {
    const { summary, notes } = await advise(await readTrace(icpLog(), { sample: '50%' }), {
      ...IDEAL,
      size: SIZE,
    });
    expect([...summary, ...notes]).toContainEqual(expect.stringContaining('50.0% sample'));
  });
});
