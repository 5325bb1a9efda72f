import { expect, test } from 'vitest';
import { FROM_ORIGIN, NO_COPY, registerPolicy, servedBy } from '../../../src/index.js';
import { parsePolicy, refusal } from '../../../src/policy/spec.js';
import { withHttp } from '../../helpers/http-cases.js';
import { run } from '../../helpers/run.js';

/** Requests are `[seconds, cache, object, more]`. Unless told, three objects have 1,000 bytes each. */
function replay(policy, requests, { memoryBytes, storage = 'squid', ...example } = {}) {
  const { sizes = [1000, 1000, 1000], capacities = [1e6, 1e6] } = example;
  const { result, rows } = run(
    withHttp({
      requests: requests.map(([seconds, cache, object, more]) => ({
        at: 1000 * seconds,
        cache,
        object,
        ...more,
      })),
      sizes,
      times: sizes.map(() => 100),
      capacities,
      warmups: capacities.map(() => 0),
      ...example,
    }),
    policy,
    { proxy: 'squid', storage, memoryBytes },
  );
  return { ...result, outcomes: rows.map((row) => row[2]).join(' ') };
}
const lasting = (...lifetimes) => ({ objects: lifetimes.map((lifetime) => ({ lifetime })) });

test('a stale copy is revalidated, and only a changed one moves a body', () => {
  const requests = [
    [0, 0, 0],
    [9.9, 0, 0],
    [10, 0, 0],
    [15, 0, 0, { changed: true }],
    [20, 0, 0],
  ];
  for (const options of [lasting(10), { ...lasting(1), ttl: 10_000 }]) {
    expect(replay('isolated', requests, options)).toMatchObject({
      outcomes: 'origin local origin local origin',
      http: { revalidated: 1, uncacheable: 0, originRequests: 3, originBytes: 2000 },
    });
  }
});

test('a sibling answers a query only with more than 30 s of freshness left', () => {
  const requests = [
    [0, 0, 0],
    [0, 0, 1],
    [1, 1, 0],
    [1, 1, 1],
  ];
  expect(replay('icp', requests, lasting(31, 32)).outcomes).toBe('origin origin origin peer');
});

test('a digest leaves out what goes stale within its period', () => {
  const requests = [
    [0, 0, 0],
    [0, 0, 1],
    [10, 1, 0],
    [10, 1, 1],
  ];
  expect(replay('digest:period=10s', requests, lasting(20, 21)).outcomes).toBe(
    'origin origin origin peer',
  );
});

test("a parent's fresh copy answers its child's revalidation", () => {
  const requests = [
    [0, 0, 0],
    [10, 1, 0],
    [11, 0, 0],
    [19, 0, 0],
    [20, 0, 0],
  ];
  expect(replay('tree', requests, lasting(10))).toMatchObject({
    outcomes: 'origin origin peer local origin',
    http: { revalidated: 2, originBytes: 1000 },
  });
});

test('a hit that moves no bytes is counted', () => {
  expect(
    replay('isolated', [
      [0, 0, 0],
      [1, 0, 0, { whole: false, sent: 0 }],
    ]),
  ).toMatchObject({
    requests: { local: 1, origin: 1 },
    bytes: { local: 0, origin: 1000 },
  });
});

test('the ceiling leaves out what cannot be stored', () => {
  const range = { whole: false };
  const requests = [
    [0, 0, 0],
    [1, 0, 0],
    [2, 0, 1, range],
    [3, 0, 1],
    [4, 0, 1, { reload: true }],
    [5, 0, 1, range],
  ];
  const { ceiling } = replay('isolated', requests, { objects: [{ storable: false }] });
  expect(ceiling.hitRatio).toBe(1 / 6);
});

test('without times, no copy is in flight and the store is squid-disk', () => {
  const requests = [0, 0, 1, 2, 0].map((object) => [0, 0, object]);
  const options = { fields: [], objects: [{ answerMs: 50 }], capacities: [10_000] };
  expect(replay('isolated', requests, options).outcomes).toBe('origin local origin origin origin');
  expect(() => replay('isolated', requests, { ...options, ttl: 1000 })).toThrow(/--ttl needs/);
});

test('memory keeps what an overfull disk refuses, and shrinks with a sample', () => {
  // The second object overfills the disk. 56 pages of 4,136 bytes leave one for objects.
  const requests = [
    [0, 0, 0],
    [0, 0, 1],
    [0, 0, 2],
    [5, 0, 2],
  ];
  const last = (options) =>
    replay('isolated', requests, { capacities: [5000], ...options }).outcomes.split(' ')[3];
  expect([undefined, 56 * 4136, 55 * 4136].map((memoryBytes) => last({ memoryBytes }))).toEqual([
    'local',
    'local',
    'origin',
  ]);
  expect([112, 110].map((pages) => last({ memoryBytes: pages * 4136, sample: 0.5 }))).toEqual([
    'local',
    'origin',
  ]);
});

test.each([
  ['squid', 'local'],
  ['squid-disk', 'origin'],
])('under %s, GDSF and the smallest of three objects of one block give %s', (storage, outcome) => {
  const options = { sizes: [100, 4000, 2000], capacities: [10_000], evict: ['gdsf'], storage };
  const requests = [0, 1, 2, 0].map((object, i) => [i, 0, object]);
  expect(replay('isolated', requests, options).outcomes).toBe(`origin origin origin ${outcome}`);
});

test.each(['shared', 'browser', 'selfish:adapt=pid'])('%s is refused by name', (spec) => {
  const conditions = { evict: ['lru'], storage: 'squid', proxy: 'squid' };
  expect(refusal(parsePolicy(spec, 1), conditions)).toMatch(
    new RegExp(`^${spec.split(':')[0]} .* --proxy\\.$`),
  );
});

test("a user's policy that moves a copy does not make it younger", () => {
  registerPolicy({
    name: 'move',
    parameters: {},
    start:
      ({ group }) =>
      (cache, object) => {
        const copy = group.firstCopy(object);
        const verdict = copy === NO_COPY ? FROM_ORIGIN : servedBy(group.cacheOf(copy));
        if (copy !== NO_COPY) group.evict(copy);
        group.store(cache, object);
        return verdict;
      },
  });
  const requests = [
    [0, 0, 0],
    [5, 1, 0],
    [9, 0, 0],
    [10, 1, 0],
  ];
  expect(replay('move', requests, lasting(10)).outcomes).toBe('origin peer peer origin');
});

test("a user's policy prefetches only what can be stored, at the origin's cost", () => {
  registerPolicy({
    name: 'prefetch',
    parameters: {},
    start:
      ({ group }) =>
      (cache, object) => {
        if (group.find(cache, object) !== NO_COPY) return servedBy(cache);
        for (const each of [0, 1, 2])
          if (group.find(cache, each) === NO_COPY) group.store(cache, each);
        return FROM_ORIGIN;
      },
  });
  const requests = [
    [0, 0, 0],
    [1, 0, 1],
    [2, 0, 2],
    [10, 0, 1],
  ];
  expect(
    replay('prefetch', requests, { objects: [{}, { lifetime: 10 }, { storable: false }] }),
  ).toMatchObject({
    outcomes: 'origin local origin origin',
    http: { revalidated: 1, uncacheable: 1, originRequests: 4, originBytes: 3000 },
  });
});

test("a misspelt asks in a user's policy is an error", () => {
  const policy = { name: 'typo', parameters: {}, asks: 'parent', start: () => () => FROM_ORIGIN };
  expect(() => registerPolicy(policy)).toThrow(/parents/);
});
