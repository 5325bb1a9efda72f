import fc from 'fast-check';
import { expect, test } from 'vitest';
import { carpHash } from '../../src/policy/hash/carp.js';
import { Random } from '../../src/support/random.js';
import { build, cases, urlOf, variedCases } from '../helpers/cases.js';
import { measured, referenceReplay, sumsByOutcome, total } from '../helpers/reference.js';
import { run } from '../helpers/run.js';

function homesOf({ sizes, capacities }) {
  const peers = capacities.map((bytes, c) => ({
    name: `cache${c + 1}`,
    weight: total(capacities) > 0 ? bytes : 1,
    state: 'up',
  }));
  const homeOf = carpHash(peers, 'squid');
  return sizes.map((_, object) => homeOf(Buffer.from(urlOf(object))));
}

const icp = (refresh, more) => () => ({ name: 'icp', refresh, ...more });
const dupOf = ({ capacities, limitSets: [limits] }) =>
  limits.map((limit, c) => limit / (capacities[c] || 1)).join('/');
const twoExit = (example, more) => ({ name: 'two-exit', limits: example.limitSets[0], ...more });
function tree({ capacities: { length } }, down) {
  const middle = Math.ceil(length / 3);
  const parentCapacities = [...Array(middle).fill(30), ...Array(Math.ceil(middle / 2)).fill(70)];
  const pathOf = (leaf) => [
    leaf,
    length + Math.floor(leaf / 3),
    length + middle + Math.floor(leaf / 6),
  ];
  return { name: 'tree', parentCapacities, pathOf, down };
}

/** Each policy as it is written, where DUP stands for the case's levels, and as the reference takes it. */
const POLICIES = {
  isolated: () => ({ name: 'isolated' }),
  icp: icp('all'),
  'icp:refresh=server': icp('server'),
  'icp:refresh=none': icp('none'),
  'icp:proxy-only': icp('all', { proxyOnly: true }),
  'summary:exact:threshold=0': icp('all', { targeted: true }),
  carp: (example) => ({ name: 'carp', homes: homesOf(example) }),
  home: (example) => ({ name: 'home', homes: homesOf(example) }),
  'two-exit:dup=DUP': twoExit,
  'two-exit:by=hash:dup=DUP': (example) => twoExit(example, { homes: homesOf(example) }),
  'tree:fanout=3/2:size=30/70': (example) => tree(example, false),
  'tree:fanout=3/2:size=30/70:copy=down': (example) => tree(example, true),
};

/** A delay for all caches, for each, or for each pair; as a share or in milliseconds. */
function pricingOf({ shape, option, chargeDetours, seed }, caches) {
  const random = new Random(seed);
  const length = { one: 1, each: caches, pair: caches ** 2 }[shape];
  const values = Array.from({ length }, () =>
    option === '--delay' ? random.below(5) / 4 : random.below(3) * 7,
  );
  const between = (cache, peer) =>
    values[{ one: 0, each: cache, pair: cache * caches + peer }[shape]];
  const rows = [...Array(caches).keys()];
  return {
    options: { delay: { option, text: '', values, isMatrix: shape === 'pair' }, chargeDetours },
    distances:
      shape === 'pair' ? rows.map((cache) => rows.map((peer) => between(cache, peer))) : undefined,
    waitOf({ cache, outcome, server, detours }, originMs) {
      const hops = [...(chargeDetours ? detours : []), ...(outcome === 'peer' ? [server] : [])];
      const paid = total(hops.map((peer) => between(cache, peer)));
      return (
        (outcome === 'origin' ? originMs : 0) + (option === '--delay' ? paid * originMs : paid)
      );
    },
  };
}

function expectMetrics(actual, outcomes, { sizes, times }, { waitOf }) {
  const urlBytes = ({ object }) => urlOf(object).length;
  const over = (amount) => total(outcomes.map(amount));
  expect(actual).toMatchObject({
    requests: sumsByOutcome(outcomes, () => 1),
    bytes: sumsByOutcome(outcomes, (object) => sizes[object]),
    originTimeMs: sumsByOutcome(outcomes, (object) => times[object]),
    detours: over((o) => o.detours.length),
    messages: {
      query: over((o) => 2 * o.queried.length),
      fetch: over((o) => 2 * o.fetches.length),
    },
    messageBytes: {
      // RFC 2186: a header of 20 bytes and the URL with a NUL each way, and an address in the query.
      query: over((o) => o.queried.length * (2 * (20 + urlBytes(o) + 1) + 4)),
      fetch: over((o) =>
        total(o.fetches.map(([, came]) => urlBytes(o) + (came ? sizes[o.object] : 0))),
      ),
    },
    falseHits: 0,
    falseMisses: 0,
  });
  if (outcomes.length === 0) return expect(actual.latency).toBeNull();

  const waits = outcomes.map((o) => waitOf(o, times[o.object])).sort((a, b) => a - b);
  const percentile = (percent) => waits[Math.ceil((percent * waits.length) / 100) - 1];
  expect(actual.latency).toBe(total(waits) / over((o) => times[o.object]));
  expect(actual.responseMs).toEqual({
    mean: total(waits) / waits.length,
    p50: percentile(50),
    p95: percentile(95),
    p99: percentile(99),
  });
}

function expectLoad({ load }, cache, outcomes, { sizes }) {
  const own = outcomes.filter((o) => o.cache === cache);
  const asked = outcomes.flatMap((o) =>
    o.fetches.filter(([peer]) => peer === cache).map(([, came]) => (came ? sizes[o.object] : 0)),
  );
  expect(load).toEqual({
    requests: own.length + asked.length,
    queries: outcomes.filter((o) => o.queried.includes(cache)).length,
    bytes: total(own.map((o) => sizes[o.object])) + total(asked),
  });
}

const pricings = fc.record({
  shape: fc.constantFrom('one', 'each', 'pair'),
  option: fc.constantFrom('--delay', '--peer-rtt'),
  chargeDetours: fc.boolean(),
  seed: fc.nat(),
});

test.each(Object.entries(POLICIES))(
  '%s equals the reference, request for request and in every metric',
  (spec, describePolicy) => {
    fc.assert(
      fc.property(fc.oneof(cases, variedCases), pricings, (given, choices) => {
        const policy = describePolicy(given);
        const isTree = policy.name === 'tree';
        const pricing = pricingOf(
          isTree ? { ...choices, shape: 'each' } : choices,
          given.capacities.length,
        );
        const evict =
          policy.name === 'two-exit' ? undefined : given.evict?.slice(0, isTree ? 1 : undefined);
        const example = { ...given, evict, distances: pricing.distances };
        const { result, rows } = run(example, spec.replace('DUP', dupOf(example)), pricing.options);
        const { outcomes, evictedAt, contents } = referenceReplay(example, policy);
        expect(rows).toEqual(
          outcomes.map((o, i) => [i + 1, o.cache + 1, o.outcome, o.server + 1 || null]),
        );

        const counted = measured(outcomes, example.warmups);
        const isCounted = new Set(counted);
        const bytes = (objects) => total(objects.map((object) => example.sizes[object]));
        expectMetrics(result, counted, example, pricing);
        [...result.caches, ...(result.parents ?? [])].forEach((actual, cache) => {
          expectMetrics(
            actual,
            counted.filter((o) => o.cache === cache),
            example,
            pricing,
          );
          expectLoad(actual, cache, counted, example);
          const warmEnd = outcomes.findLastIndex(
            (o) => (o.cache === cache || actual.level > 1) && !isCounted.has(o),
          );
          expect(actual.evictions).toBe(evictedAt[cache].filter((at) => at > warmEnd).length);
          expect(actual.storedBytes).toBe(bytes(contents[cache]));
        });
        result.levels?.forEach(({ level, hits }) => {
          expect(hits).toBe(
            counted.filter((o) => o.server === policy.pathOf(o.cache)[level - 1]).length,
          );
        });
        const stored = contents.flat();
        expect(result.duplicateShare).toBeCloseTo(
          1 - bytes([...new Set(stored)]) / bytes(stored) || 0,
          12,
        );
        expect(result.latency).toBeGreaterThanOrEqual(result.ceiling.latency - 1e-12);
      }),
    );
  },
);

test('pooled is one cache of the total size', () => {
  fc.assert(
    fc.property(variedCases, (given) => {
      const example = { ...given, evict: given.evict.slice(0, 1) };
      const capacities = example.capacities.map((_, c, all) => (c === 0 ? total(all) : 0));
      const { outcomes } = referenceReplay({ ...example, capacities }, { name: 'pooled' });
      expect(run(example, 'pooled').rows.map((row) => row[2])).toEqual(
        outcomes.map((o) => o.outcome),
      );
    }),
  );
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
      expect(build(example).layout.ceiling).toEqual({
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
