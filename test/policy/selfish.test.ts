import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { generateTrace, replay } from '../../src/index.js';
import { Controller } from '../../src/policy/built-in/selfish/controller.js';
import { cases, variedCases } from '../helpers/cases.js';
import { run, traceOf } from '../helpers/run.js';

const outcomes = (example, policy) => run(example, policy).rows.map((row) => row[2]);
const IN_TURN = { assign: 'round-robin' };

test('q=0:ps=0 is two-exit at dup 0, request for request', () => {
  fc.assert(
    fc.property(
      cases,
      (example) =>
        void expect(run(example, 'selfish:q=0:ps=0').rows).toEqual(
          run(example, 'two-exit:dup=0').rows,
        ),
    ),
  );
});

test('q=1:ps=0 is icp:refresh=none, and so two-exit at dup 1 where objects have one size', () => {
  fc.assert(
    fc.property(variedCases, (example) => {
      expect(outcomes(example, 'selfish:q=1:ps=0')).toEqual(outcomes(example, 'icp:refresh=none'));
      const even = {
        ...example,
        evict: undefined,
        ttl: undefined,
        sizes: example.sizes.map(() => example.sizes[0]),
      };
      expect(outcomes(even, 'selfish:q=1:ps=0')).toEqual(outcomes(even, 'two-exit:dup=1'));
    }),
  );
});

test('q=0:ps=1 is icp:proxy-only', () => {
  fc.assert(
    fc.property(
      variedCases,
      (example) =>
        void expect(run(example, 'selfish:q=0').rows).toEqual(run(example, 'icp:proxy-only').rows),
    ),
  );
});

test('holders serve equally often, and q of the copies are kept', async () => {
  const trace = await traceOf(Array.from({ length: 12_000 }, (_, i) => [i, 1 + (i % 4), i >> 2]));
  const [{ caches }] = (
    await replay(trace, { ...IN_TURN, size: '100%', policy: 'selfish:q=1/1/1/0.3' })
  ).runs;
  // The first serves the second, half of the third's requests and a third of the fourth's.
  [1 + 1 / 2 + 1 / 3, 1 / 2 + 1 / 3, 1 / 3, 0].forEach((share, i) =>
    expect(caches[i].load.requests / 3000 - 1).toBeCloseTo(share, 1),
  );
  expect(caches[3].storedBytes / caches[0].storedBytes).toBeCloseTo(0.3, 1);
});

test('an l2 cache fetches and stores for the others', async () => {
  const trace = await traceOf([
    [0, 1, 'a'],
    [1, 2, 'a'],
    [2, 2, 'b'],
    [3, 1, 'b'],
  ]);
  const [result] = (await replay(trace, { ...IN_TURN, size: '1KB/1KB', policy: 'selfish:l2=0/1' }))
    .runs;
  expect(result).toMatchObject({ detours: 1, requests: { local: 1, peer: 1, origin: 2 } });
});

describe('mistreatment', () => {
  async function ratios(rate, requests) {
    const trace = await generateTrace('zipf', {
      objects: 100,
      skew: 0.9,
      rate: `1/1/1/${rate}`,
      requests,
    });
    const { runs } = await replay(trace, {
      ...IN_TURN,
      size: 50,
      warmup: 200,
      policy: 'selfish',
      delay: '0.7,0.5',
    });
    return runs.map(({ caches }) => caches);
  }
  const expectNear = (actual, expected) => expect(Math.abs(actual - expected)).toBeLessThan(0.02);

  test('with one cache 100 times as active and t_r = 1.4, the others pay 1.05 and it pays 0.71', async () => {
    const [far, near] = await ratios(100, 1_000_000);
    expectNear((far[0].costRatio + far[1].costRatio + far[2].costRatio) / 3, 1.05);
    expectNear(far[3].costRatio, 0.71);
    expect(far.map(({ mistreated }) => mistreated)).toEqual([true, true, true, false]);
    expect(near.some(({ mistreated }) => mistreated)).toBe(false);
  });

  test('with equal rates all pay 0.78', async () => {
    for (const { costRatio } of (await ratios(1, 200_000))[0]) expectNear(costRatio, 0.78);
  });

  test('the cost alone is that of isolated under the same options, listed or not', async () => {
    const trace = await generateTrace('zipf', { requests: 3000, objects: 300 });
    const options = { ...IN_TURN, size: 20, evict: 'random,sieve', ttl: 30 };
    const [alone, carp] = await Promise.all(
      ['isolated', 'carp'].map((policy) => replay(trace, { ...options, policy })),
    );
    const column = ({ runs }, key) => runs.map(({ caches }) => caches.map((cache) => cache[key]));
    expect(column(carp, 'latencyAlone')).toEqual(column(alone, 'latency'));
    expect(column(alone, 'costRatio').flat()).toEqual(Array(8).fill(1));
  });
});

describe('tuning', () => {
  test('the controller follows Algorithm 1', () => {
    const controller = new Controller(0.1, 0.01);
    let level = 0.5;
    // The lead grows, shrinks, grows and collapses: up, back down, on down, and back up to the top.
    const levels = [1, 2, 1.5, 1.7, -20].map((lead) => (level = controller.next(level, lead)));
    expect(levels).toEqual([0.5, 0.61, 0.555, 0.532, 1].map((value) => expect.closeTo(value, 12)));
  });

  test('the hard switch picks single copies when peers are near, and many when they are far', async () => {
    const trace = await generateTrace('zipf', { objects: 1000, skew: 0.6, requests: 60_000 });
    const { runs } = await replay(trace, {
      ...IN_TURN,
      size: 200,
      delay: '0/0/0/0,0/0/0/0.9',
      policy: 'selfish:q=0/0/0/0.5:adapt=none/none/none/switch',
    });
    const meanLevel = ({ series }) =>
      series.slice(-30).reduce((sum, { value }) => sum + value / 30, 0);
    expect(meanLevel(runs[0])).toBeLessThan(0.2);
    expect(meanLevel(runs[1])).toBeGreaterThan(0.8);
    expect(runs[0].series[0]).toMatchObject({ name: 'q', cache: 4 });
    expect(runs[0].series).toHaveLength(
      Math.floor(Object.values(runs[0].caches[3].requests).reduce((a, b) => a + b) / 250),
    );
  });

  test("the hard switch on ps ends a quiet cache's mistreatment", async () => {
    const trace = await generateTrace('zipf', {
      objects: 100,
      skew: 0.9,
      rate: '1/100',
      requests: 400_000,
    });
    const { runs } = await replay(trace, {
      ...IN_TURN,
      size: '50/50',
      delay: 0.7,
      policy: 'selfish,selfish:tune=ps:adapt=switch/none:period=50',
    });
    expect(runs.map(({ caches }) => caches[0].mistreated)).toEqual([true, false]);
  });

  test.each(['q', 'ps'])(
    'the controller moves %s, and replays once for each delay',
    async (tune) => {
      const trace = await generateTrace('zipf', { objects: 200, requests: 8000 });
      const { runs } = await replay(trace, {
        ...IN_TURN,
        size: 40,
        delay: '0,1',
        policy: `selfish:${tune}=0.5:tune=${tune}:adapt=pid:gain=5:period=50`,
      });
      const values = runs[0].series.map(({ value }) => value);
      expect(new Set(values).size).toBeGreaterThan(20);
      expect(values.every((value) => value >= 0 && value <= 1)).toBe(true);
      expect(runs[0].requests).not.toEqual(runs[1].requests);
    },
  );
});
