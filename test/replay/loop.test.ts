import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { lru } from '../../src/cache/lru.js';
import { carpHash } from '../../src/policy/carp-hash.js';
import { parsePolicy } from '../../src/policy/spec.js';
import { runLoop } from '../../src/replay/loop.js';
import { metricsAt } from '../../src/replay/metrics.js';
import { outcomeRows } from '../../src/replay/outcomes.js';
import { build, cases, urlOf } from '../helpers/cases.js';
import { measured, referenceReplay, sumsByOutcome, total } from '../helpers/reference.js';

function run(example, spec) {
  const { trace, layout } = build(example);
  const replayed = runLoop(trace, layout, parsePolicy(spec, example.capacities.length), lru, true);
  return { trace, layout, replayed, rows: [...outcomeRows(layout.cacheOf, replayed.verdicts)] };
}

const icp =
  (spec, refresh, proxyOnly = false) =>
  () => [spec, { name: 'icp', refresh, proxyOnly }];
const POLICIES = {
  isolated: () => ['isolated', { name: 'isolated' }],
  icp: icp('icp', 'all'),
  'icp:refresh=server': icp('icp:refresh=server', 'server'),
  'icp:refresh=none': icp('icp:refresh=none', 'none'),
  'icp:proxy-only': icp('icp:proxy-only', 'all', true),
  carp({ sizes, capacities }) {
    const homeOf = carpHash(
      capacities.map((_, c) => `cache${c + 1}`),
      capacities,
    );
    const homes = sizes.map((_, object) => homeOf(Buffer.from(urlOf(object))));
    return ['carp', { name: 'carp', homes }];
  },
  'two-exit'({ capacities, limitSets: [limits] }) {
    const dup = limits.map((limit, c) => limit / (capacities[c] || 1));
    return [`two-exit:dup=${dup.join('/')}`, { name: 'two-exit', limits }];
  },
};

function expectMetrics(actual, outcomes, { sizes, times }, { delay, chargeDetours }) {
  expect(actual.requests).toEqual(sumsByOutcome(outcomes, () => 1));
  expect(actual.bytes).toEqual(sumsByOutcome(outcomes, (object) => sizes[object]));
  expect(actual.originTimeMs).toEqual(sumsByOutcome(outcomes, (object) => times[object]));
  expect(actual.detours).toBe(outcomes.filter(({ detour }) => detour).length);
  if (outcomes.length === 0) return expect(actual.latency).toBeNull();

  const factor = ({ outcome, detour }) =>
    ({ local: 0, peer: delay, origin: 1 })[outcome] + (detour && chargeDetours ? delay : 0);
  const waits = outcomes.map((o) => factor(o) * times[o.object]).sort((a, b) => a - b);
  expect(actual.latency).toBeCloseTo(
    total(waits) / total(outcomes.map((o) => times[o.object])),
    12,
  );
  expect(actual.responseMs.mean).toBeCloseTo(total(waits) / waits.length, 6);
  for (const percent of [50, 95, 99]) {
    const rank = Math.ceil((percent * waits.length) / 100);
    expect(actual.responseMs[`p${percent}`]).toBe(waits[rank - 1]);
  }
}

describe.each(Object.entries(POLICIES))('%s', (_, describePolicy) => {
  test('equals the reference, request for request and in every metric', () => {
    const delays = fc.record({ delay: fc.constantFrom(0, 0.2, 1), chargeDetours: fc.boolean() });
    fc.assert(
      fc.property(cases, delays, (example, delay) => {
        const [spec, policy] = describePolicy(example);
        const { layout, replayed, rows } = run(example, spec);
        const { outcomes, evictedAt, contents } = referenceReplay(example, policy);
        expect(rows).toEqual(
          outcomes.map((o, i) => [i + 1, o.cache + 1, o.outcome, o.server + 1 || null]),
        );

        const metrics = metricsAt(replayed, delay);
        const counted = measured(outcomes, example.warmups);
        const bytes = (objects) => total(objects.map((object) => example.sizes[object]));
        expectMetrics(metrics, counted, example, delay);
        metrics.caches.forEach((actual, cache) => {
          expectMetrics(
            actual,
            counted.filter((o) => o.cache === cache),
            example,
            delay,
          );
          const warmEnd = outcomes.findLastIndex((o) => o.cache === cache && !counted.includes(o));
          expect(actual.evictions).toBe(evictedAt[cache].filter((at) => at > warmEnd).length);
          expect(actual.storedBytes).toBe(bytes(contents[cache]));
        });
        const stored = contents.flat();
        const duplicateShare = 1 - bytes([...new Set(stored)]) / bytes(stored) || 0;
        expect(metrics.duplicateShare).toBeCloseTo(duplicateShare, 12);
        expect(metrics.latency).toBeGreaterThanOrEqual(layout.ceiling.latency - 1e-12);
      }),
    );
  });
});

test('the ceiling is what ICP reaches with room for everything and no delay', () => {
  fc.assert(
    fc.property(cases, (example) => {
      const roomy = { ...example, capacities: example.capacities.map(() => total(example.sizes)) };
      const { outcomes } = referenceReplay(roomy, { name: 'icp', refresh: 'none' });
      const originShare = (amountOf) => {
        const sums = sumsByOutcome(measured(outcomes, example.warmups), amountOf);
        return sums.origin / total(Object.values(sums));
      };
      const { layout } = build(example);
      expect(layout.ceiling).toEqual({
        hitRatio: expect.closeTo(1 - originShare(() => 1), 12),
        byteHitRatio: expect.closeTo(1 - originShare((object) => example.sizes[object]), 12),
        latency: expect.closeTo(
          originShare((object) => example.times[object]),
          12,
        ),
      });
    }),
  );
});

describe('the ends of two-exit', () => {
  test('dup=0 stores no object twice', () => {
    fc.assert(
      fc.property(cases, (example) => {
        expect(total([...run(example, 'two-exit:dup=0').replayed.duplicateBytes])).toBe(0);
      }),
    );
  });

  test('dup=1 is icp:refresh=none where objects have one size', () => {
    fc.assert(
      fc.property(cases, (mixed) => {
        const example = { ...mixed, sizes: mixed.sizes.map(() => mixed.sizes[0]) };
        expect(run(example, 'two-exit:dup=1').rows).toEqual(run(example, 'icp:refresh=none').rows);
      }),
    );
  });

  test('with unequal sizes, dropping a duplicate can spare an older object that LRU evicts', () => {
    // Cache 1 holds objects 0, 1 and 2 in 10 bytes. Object 3 pushes out 0 and 1, and 1 is a duplicate.
    const requests = [
      [0, 0],
      [0, 1],
      [1, 1],
      [0, 2],
      [0, 3],
      [0, 0],
    ];
    const example = {
      requests: requests.map(([cache, object]) => ({ cache, object })),
      sizes: [1, 5, 4, 3],
      times: [1, 1, 1, 1],
      capacities: [10, 10],
      warmups: [0, 0],
    };
    expect(run(example, 'two-exit:dup=1').rows.at(-1)).toEqual([6, 1, 'local', 1]);
    expect(run(example, 'icp:refresh=none').rows.at(-1)).toEqual([6, 1, 'origin', null]);
  });
});
