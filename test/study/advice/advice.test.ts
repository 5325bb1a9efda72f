import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { delayRanges, rankAt } from '../../../src/study/advice/delays.js';
import { marginOver } from '../../../src/study/advice/margins.js';
import { summaryOf } from '../../../src/study/advice/summary.js';
import { advise as adviseUnderProxy, readTrace, replay, UsageError } from '../../../src/index.js';
import { explanation } from '../../../src/report/terminal/advice-sentences.js';
import { fixture, scratchFile } from '../../helpers/files.js';
import {
  carpLog,
  icpLog,
  ircacheText,
  oneClientLog,
  privateLog,
  SIZE,
  tunnelLines,
} from './logs.js';
import { logOf } from '../../helpers/run.js';

// These tests are about ideal caches, whose figures follow from how each log is built.
const advise = (trace, options) =>
  adviseUnderProxy(trace, { proxy: 'none', size: '5%', threads: 1, ...options });
const words = (advice) => [...advice.summary, ...advice.notes, ...explanation(advice)].join('\n');
const POLICIES = ['isolated', 'icp', 'icp:proxy-only', 'digest', 'carp'];
const [carp, icp] = await Promise.all([carpLog(), icpLog()].map((log) => readTrace(log)));
const mixed = await readTrace(scratchFile('synthetic.log', ircacheText()));
const FIXED = { size: SIZE, assign: 'round-robin' };

const withTunnels = (count: number, bytes: number, options = {}) =>
  readTrace(
    scratchFile('tunnels.log', readFileSync(icpLog(), 'utf8') + tunnelLines(count, bytes)),
    options,
  );

describe('the verdict', () => {
  it('is to stand alone where clients share nothing', async () => {
    const advice = await advise(await readTrace(privateLog()), { size: SIZE, seeds: 3 });
    expect(advice).toMatchObject({ winner: 'isolated', verdict: 'no-gain' });
    expect(words(advice)).toMatch(/let the 4 caches stand alone.*ICP, would be no faster/s);
  });

  it('is to stand alone for a gain below 1%', async () => {
    const advice = await advise(icp, { ...FIXED, delay: 0.995 });
    expect(advice.winner).toBe('isolated');
    expect(advice.ranking[1].latency).toBeLessThan(advice.ranking[0].latency);
    expect(words(advice)).toMatch(/75.0% fewer origin bytes, and 0.3\d% faster/);
  });

  it('names tunnels in place of a winner', async () => {
    const advice = await advise(await withTunnels(9 * 2400, 100), FIXED);
    expect(advice).toMatchObject({ winner: 'isolated', verdict: 'tunnels' });
    expect(words(advice)).toMatch(/nearly all tunnels.*\nCONNECT makes 90.0% of its requests/);
    expect(words(advice)).not.toContain('Deploy');
  });

  it('has nothing to offer one cache', async () => {
    expect(words(await advise(icp, { caches: 1 }))).toContain('none to cooperate with');
  });
});

describe('how sure it is', () => {
  const runs = (...latencies: number[]) => latencies.map((latency, seed) => ({ seed, latency }));

  it('pairs by seed, so a steady gain shows through large noise', () => {
    const margin = marginOver(runs(0.29, 0.48, 0.67), runs(0.3, 0.5, 0.7));
    // Gains of 2%, 4% and 6%, and Student's t for two degrees of freedom.
    expect(margin.mean).toBeCloseTo(0.04, 9);
    expect(margin.high).toBeCloseTo(0.04 + (4.3027 * 0.02) / Math.sqrt(3), 5);
    expect(marginOver(runs(0.29, 0.49, 0.689), runs(0.3, 0.5, 0.7)).withinNoise).toBe(false);
  });

  it('calls a difference within the noise that', async () => {
    const advice = await advise(icp, { size: SIZE, seeds: 3 });
    expect(words(advice)).not.toContain('may do as well');
    advice.ranking.find(({ policy }) => policy === 'carp').behind = marginOver(
      runs(0.4, 0.6, 0.47),
      runs(0.5, 0.5, 0.5),
    );
    expect(summaryOf(icp, advice)[3]).toContain('CARP may do as well');
  });

  it('gives no interval where seeds change nothing', async () => {
    const advice = await advise(icp, { ...FIXED, seeds: 5 });
    expect(advice).toMatchObject({ seeds: 1, noise: 'none' });
    expect(advice.ranking[1].behind).toMatchObject({ low: null, withinNoise: null });
    expect(advice.warnings).toContain('Nothing here is random, so one seed is replayed.');
    expect(words(advice)).toContain('there is no interval');
  });
});

describe('where the answer flips', () => {
  it.each(['delay', 'peerRtt'])('is where advice at another %s changes', async (option) => {
    const at = (value: number) => advise(mixed, { seeds: 2, [option]: value });
    const { byDelay } = await at(0);
    expect(byDelay.length).toBeGreaterThan(1);
    const [before, after] = byDelay.slice(-2);
    expect((await at(after.from * 0.9999)).winner).toBe(before.policy);
    expect((await at(after.from * 1.0001)).winner).toBe(after.policy);
  });

  it('agrees with ranking any lines afresh', () => {
    const tenths = fc.integer({ min: 0, max: 10 }).map((n) => n / 10);
    const five = fc.array(fc.tuple(tenths, tenths), { minLength: 5, maxLength: 5 });
    fc.assert(
      fc.property(five, fc.nat(300), (pairs, step) => {
        const lines = pairs.map(([atZero, slope], i) => ({ policy: POLICIES[i], atZero, slope }));
        // Irrational, so never at a crossing.
        const delay = (step + Math.SQRT1_2) / 100;
        const range = delayRanges(lines, Infinity).findLast(({ from }) => from < delay);
        expect(range.policy).toBe(rankAt(lines, delay)[0].policy);
      }),
    );
  });

  it('says what free detours would change', async () => {
    const options = { assign: 'balanced', delay: 0.05 };
    const charged = await advise(mixed, options);
    const free = await advise(mixed, { ...options, chargeDetours: false });
    const ofCarp = ({ ranking }) => ranking.find(({ policy }) => policy === 'carp').latency;
    expect(ofCarp(charged)).toBeGreaterThan(ofCarp(free));
    expect(charged.firstIf.detoursFree).toBe(free.winner);
  });

  it("says what the wait for ICP's replies would change", async () => {
    // Of an object's 60 requests, standing alone pays 4 fetches; ICP pays 1, 3 hops and 4 waits.
    const at = async (delay: number) => advise(icp, { ...FIXED, delay });
    expect((await at(0.4)).firstIf.queriesCharged).toBe('icp');
    expect(words(await at(0.45))).toMatch(/Deploy ICP.*a hop, the answer would be (?!ICP)/s);
  });
});

describe('the other findings', () => {
  it("count saved bytes against all the log's traffic", async () => {
    // Tunnels carry three quarters of the bytes. Of 60 requests, ICP fetches 1 and alone 4.
    const { originBytesSaved } = await advise(await withTunnels(100, 7200), FIXED);
    expect(originBytesSaved.overNoCache).toBeCloseTo(59 / 60 / 4, 9);
    expect(originBytesSaved.overAlone).toBeCloseTo(3 / 60 / 4, 9);
  });

  it('count no more saved bytes than the log shows beyond each first transfer', async () => {
    // Twenty objects of 10,000 bytes are each fetched once, and then checked nine times in 100.
    const log = logOf(Array.from({ length: 200 }, (_, i) => [i, 1, i % 20, i < 20 ? 10_000 : 100]));
    const { originBytesSaved, warnings } = await advise(await readTrace(log), { size: '1MB' });
    expect(originBytesSaved.overNoCache).toBeCloseTo(18_000 / 218_000, 9);
    expect(warnings).toContainEqual(expect.stringContaining('a 304 or a range moves less'));
  });

  it('say what share of the requests a gain is for', async () => {
    expect(words(await advise(await withTunnels(600, 1), FIXED))).toContain(
      'The figures are for the 80.0% of requests that a cache can touch.',
    );
  });

  it('warn of a size that Squid cannot have', async () => {
    const bare = async (size) =>
      (await advise(mixed, { ...FIXED, size })).warnings.filter((text) =>
        text.includes('up to 1 MB'),
      );
    expect(await bare(10_000)).toHaveLength(1);
    expect(await bare('1MB')).toEqual([]);
  });

  it('let a sample stand for the whole log', async () => {
    const { traffic } = await advise(await withTunnels(100, 7200, { sample: '50%' }), FIXED);
    expect(traffic.replayed.bytes).toBeCloseTo(1 / 4, 9);
  });

  it('name a cache that CARP leaves worse off', async () => {
    const loner = readFileSync(oneClientLog(), 'utf8')
      .replaceAll('10.0.0.1', '10.0.0.2')
      .replace(/o\.test\/\d*(\d) /g, 'o.test/own$1 ');
    const trace = await readTrace([oneClientLog(), scratchFile('loner.log', loner)]);
    const advice = await advise(trace, { ...FIXED, size: 3000 });
    expect(advice.winner).toBe('carp');
    expect(advice.worseOff).toMatchObject([{ cache: 2, seeds: 1 }]);
    expect(words(advice)).toContain('Worse off than alone: cache 2');
  });

  it('match replays of twice the storage and of two-exit', async () => {
    const options = { assign: 'balanced', size: '2%/3%', chargeDetours: true };
    const { winner, twiceTheStorage, twoExit } = await advise(mixed, options);
    const larger = await replay(mixed, { ...options, size: '4%/6%', policy: winner });
    expect(twiceTheStorage.latency).toBe(larger.runs[0].latency);
    const { runs } = await replay(mixed, {
      ...options,
      policy: 'two-exit:dup=0,0.1,0.25,0.5,0.75,1',
    });
    expect(twoExit.latency).toBe(Math.min(...runs.map(({ latency }) => latency)));
  });

  it('leave out what cannot run, and say so', async () => {
    const advice = await advise(carp, { ...FIXED, size: '1MB', storage: 'squid-memory' });
    expect(advice.ranking.map(({ policy }) => policy)).not.toContain('digest');
    expect(advice.warnings.join()).toContain('Digests are left out');
    expect(words(advice)).toContain('Two-exit LRU was not tried');
  });

  it('do not warn of a log too short for digests, which are not advised', async () => {
    const short = await readTrace(icpLog(), { until: '1700000600' });
    const ofDigests = ({ warnings }) => warnings.filter((warning) => warning.includes('digest'));
    expect(ofDigests(await replay(short, { ...FIXED, policy: 'digest' }))).toHaveLength(1);
    expect(ofDigests(await advise(short, FIXED))).toEqual([]);
  });
});

it.each([
  [{ size: '1MB/1MB,2MB/2MB/2MB' }, 'the same number of caches'],
  [{ proxy: 'none,squid' }, '--proxy: advise takes one value'],
  [{ caches: '2..4' }, '--caches: advise takes one value'],
  [{ delay: '0.1,0.2' }, '--delay: advise takes one delay'],
  [{ peerRtt: '1/2/3/4' }, '--peer-rtt: advise takes one delay'],
  [{ caches: 251 }, 'up to 250 caches'],
])('refuses %j', async (options, message) => {
  const refusal = advise(icp, options);
  await expect(refusal).rejects.toThrow(UsageError);
  await expect(refusal).rejects.toThrow(message);
});

it("cannot tell from a Squid's tags that span less than ICP's margin", async () => {
  const log = fixture('squid/web/single-24MB/c1.log.gz');
  const start = (await readTrace(log)).timeMs[0] / 1000;
  const advice = await adviseUnderProxy(
    await readTrace(log, { until: String(Math.round(start + 15)) }),
    { size: '2MB', seeds: 1 },
  );
  expect(advice).toMatchObject({ verdict: 'cannot-tell', doubts: [{ reason: 'short-span' }] });
  expect(advice.summary.join()).toContain('spans under 30 s');
});
