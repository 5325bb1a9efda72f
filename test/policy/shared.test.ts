import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { generateTrace, replay } from '../../src/index.js';
import { parsePolicy } from '../../src/policy/spec.js';
import { startSite } from '../../src/replay/site.js';
import { nameAt } from '../../src/support/interner.js';
import { build, cases } from '../helpers/cases.js';
import { total } from '../helpers/reference.js';
import { run, traceOf } from '../helpers/run.js';

const started = (example, spec) => {
  const { trace, layout } = build(example);
  const evict = example.capacities.map(() => 'lru');
  return startSite(trace, layout, {
    ...parsePolicy(spec, evict.length),
    evict,
    storage: 'bytes',
    maxObjectBytes: null,
    ttlMs: null,
    seed: 1,
  });
};

/** Section III of the paper on arrays, with every charge worked out anew as a multiple of 1/M!. */
function referenceSharing({ requests, sizes, capacities }, storeBytes) {
  const lists = capacities.map(() => []);
  const whole = capacities.reduce((product, _, i) => product * BigInt(i + 1), 1n);
  const holders = (object) => lists.filter((list) => list.includes(object)).length;
  const overflow = (list, i) =>
    list.reduce(
      (sum, o) => sum + (BigInt(sizes[o]) * whole) / BigInt(holders(o)),
      -BigInt(capacities[i]) * whole,
    );
  let orphans = [];
  return requests.map(({ cache, object }) => {
    const found = lists[cache].includes(object)
      ? 'list'
      : holders(object) > 0 || orphans.includes(object)
        ? 'store'
        : 'none';
    if (orphans.includes(object))
      orphans = [
        ...orphans.filter((o) => o !== object),
        ...(sizes[object] > capacities[cache] ? [object] : []),
      ];
    if (sizes[object] > capacities[cache]) return found;
    lists[cache] = [object, ...lists[cache].filter((o) => o !== object)];
    for (;;) {
      const overflows = lists.map(overflow);
      const worst = overflows.findIndex((a) => overflows.every((b) => a >= b));
      if (overflows[worst] <= 0n) break;
      const evicted = lists[worst].pop();
      if (holders(evicted) === 0) orphans.push(evicted);
    }
    while (total([...new Set([...lists.flat(), ...orphans])].map((o) => sizes[o])) > storeBytes)
      orphans.shift();
    return found;
  });
}

test('it equals the reference, in list hits and in store hits', () => {
  fc.assert(
    fc.property(
      cases.filter(({ capacities }) => capacities.length <= 8),
      (given) => {
        const example = {
          ...given,
          requests: given.requests.slice(0, 250),
          warmups: given.warmups.map(() => 0),
        };
        const { rows, result } = run(example, 'shared');
        const found = referenceSharing(example, total(example.capacities));
        expect(rows.map((row) => row[2])).toEqual(
          found.map((where) => (where === 'list' ? 'local' : 'origin')),
        );
        expect(result.details).toMatchObject({
          storeHits: found.filter((where) => where === 'store').length,
          forcedEvictions: 0,
        });
        expect(result.storedBytes + result.details.orphanBytes).toBeLessThanOrEqual(
          total(example.capacities),
        );
      },
    ),
  );
});

test('Proposition 3.1: after every request, each list contains what the isolated cache does', () => {
  fc.assert(
    fc.property(cases, (example) => {
      const [shared, alone] = ['shared', 'isolated'].map((spec) => started(example, spec));
      const { group } = alone.site;
      const failed = example.requests.findIndex(({ cache, object }, i) => {
        for (const { route } of [shared, alone]) route(cache, object, i);
        return [...group.allCopies()].some(
          (copy) => !shared.site.group.find(group.cacheOf(copy), group.objectOf(copy)),
        );
      });
      expect(failed).toBe(-1);
    }),
    { numRuns: 80 },
  );
});

test('full charging is static partitioning, and an overbooked store stays within its size', () => {
  fc.assert(
    fc.property(cases, (example) => {
      expect(run(example, 'shared:charge=full').rows).toEqual(run(example, 'isolated').rows);
      const { details } = run(example, 'shared:charge=full:overbook=3').result;
      expect(details.peakListedBytes).toBeLessThanOrEqual(
        Math.round(total(example.capacities) / 3),
      );
    }),
  );
});

// For each three sizes, each list's hit ratio at ranks 1, 10 and 100.
const TABLE_V = {
  '8/8/8': [0.368, 0.07576, 0.014187, 0.126, 0.041193, 0.013011, 0.708, 0.114214, 0.012135],
  '8/8/64': [0.407, 0.087653, 0.015783, 0.136, 0.044836, 0.013762, 1, 0.755988, 0.129207],
  '8/64/8': [0.389, 0.082334, 0.014859, 0.676, 0.299101, 0.106945, 0.745, 0.128129, 0.013006],
  '8/64/64': [0.422, 0.092404, 0.016709, 0.699, 0.320489, 0.113116, 1, 0.788157, 0.141869],
  '64/8/8': [0.983, 0.513789, 0.117013, 0.136, 0.043797, 0.013603, 0.771, 0.138305, 0.01462],
  '64/8/64': [0.989, 0.556809, 0.132546, 0.143, 0.047648, 0.014567, 1, 0.796751, 0.14187],
  '64/64/8': [0.986, 0.538738, 0.126236, 0.699, 0.315947, 0.112926, 0.793, 0.150212, 0.014683],
  '64/64/64': [0.992, 0.576265, 0.144489, 0.726, 0.331754, 0.120471, 1, 0.81958, 0.159722],
};

describe('Table V of Kesidis et al.', async () => {
  const trace = await generateTrace('zipf', {
    objects: 1000,
    skew: '0.75/0.5/1',
    requests: 300_000,
  });

  const requests = Array.from(trace.object, (id, i) => ({
    cache: trace.client[i],
    object: nameAt(trace.urls, trace.url[id]).split('/').at(-1) - 1,
  }));

  test.each(Object.entries(TABLE_V))(
    'lists of %s are within four standard errors',
    (size, printed) => {
      const ones = Array(1000).fill(1);
      const { rows } = run(
        {
          requests,
          sizes: ones,
          times: ones,
          capacities: size.split('/').map(Number),
          warmups: [0, 0, 0],
        },
        'shared',
      );
      printed.forEach((expected, cell) => {
        const [list, rank] = [Math.floor(cell / 3), 10 ** (cell % 3)];
        const asked = rows
          .filter((_, i) => requests[i].cache === list && requests[i].object === rank - 1)
          .slice(1);
        const ratio = asked.filter((row) => row[2] === 'local').length / asked.length;
        // The first column is printed to three places.
        expect(Math.abs(ratio - expected)).toBeLessThan(
          4 * Math.sqrt((expected * (1 - expected)) / asked.length) + 0.0005,
        );
      });
    },
  );
});

describe('token buckets', () => {
  const requests = [0, 0, 0, 0, 1, 10].map((seconds) => [seconds, 1, 'a', 100]);
  const limited = async (more) =>
    (
      await replay(await traceOf(requests), {
        caches: 1,
        size: 100,
        policy: `shared:rate=100:burst=200${more}`,
      })
    ).runs[0];

  test('requests out of profile wait in turn', async () => {
    // The third waits 1 s and the fourth 2 s. The fifth comes as the third leaves, and waits 2 s.
    const { caches, requests } = await limited('');
    expect(caches[0].details).toMatchObject({
      queued: 3,
      meanWaitMs: 5000 / 6,
      longestWaitMs: 2000,
      longestQueue: 2,
      meanQueue: 5 / 6,
    });
    expect(requests.local).toBe(5);
  });

  test('or are blocked, and go to the origin', async () => {
    const { caches, requests } = await limited(':excess=block');
    expect([caches[0].details.blocked, requests.local]).toEqual([2, 3]);
  });
});

test('mock requests are not counted as requests, and their gain is against the honest run', async () => {
  const trace = await generateTrace('zipf', { objects: 500, caches: 2, requests: 10_000 });
  const { runs } = await replay(trace, {
    size: '30/30',
    assign: 'round-robin',
    policy: 'shared:rate=2:burst=9:excess=block:mock=0,2/0',
  });
  const [honest, cheated] = runs;
  expect(total(Object.values(cheated.requests))).toBe(10_000);
  expect(cheated.caches.map(({ details }) => details.hitsGained)).toEqual(
    [0, 1].map((i) => cheated.caches[i].requests.local - honest.caches[i].requests.local),
  );
  expect(cheated.caches.map(({ details }) => details.mockRequests > 1000)).toEqual([true, false]);
  expect(cheated.caches[0].details.blocked).toBeGreaterThan(honest.caches[0].details.blocked);
});
