import fc from 'fast-check';
import { expect, test } from 'vitest';
import { EVICTION_NAMES } from '../../../src/cache/eviction/registry.js';
import { carpHash } from '../../../src/policy/hash/carp.js';
import { isBuiltIn, policies } from '../../../src/policy/registry.js';
import { parsePolicy, refusal } from '../../../src/policy/spec.js';
import { urlOf } from '../../helpers/cases.js';
import { webCases, webCasesOf, withHttp } from '../../helpers/http-cases.js';
import { referenceHttp } from '../../helpers/reference-http.js';
import { measured, total } from '../../helpers/reference.js';
import { run } from '../../helpers/run.js';

const hashed = (name, more) => (example) => ({
  name,
  homeOf(object, states) {
    const peers = example.capacities.map((weight, c) => ({
      name: `cache${c + 1}`,
      weight,
      state: states[c],
    }));
    return carpHash(peers, 'squid')(Buffer.from(urlOf(object)));
  },
  ...more,
});
const tree =
  (down) =>
  ({ capacities }) => {
    const [leaves, middle] = [capacities.length, Math.ceil(capacities.length / 3)];
    const sizes = [...capacities, ...Array(middle).fill(260_000), 400_000];
    const pathOf = (leaf) => [leaf, leaves + Math.floor(leaf / 3), leaves + middle];
    return { name: 'tree', shapes: sizes.map((bytes) => ({ bytes })), pathOf, down };
  };

const withLocal = (example) => {
  const { capacities, evict } = example;
  const shards = capacities.map((bytes) => bytes - Math.round(bytes / 4));
  const shapes = [
    ...capacities.map((bytes, c) => ({ bytes: bytes - shards[c], memories: 0.25 })),
    ...shards.map((bytes, host) => ({ bytes, memories: 0.75, host, rule: evict[host] })),
  ];
  return hashed('home', { shapes, firstShard: capacities.length })({ capacities: shards });
};
const shield = ({ capacities }) => {
  const given = capacities.map((bytes) => Math.round(bytes / 2));
  const shapes = [
    ...capacities.map((bytes, c) => ({ bytes: bytes - given[c], memories: 0.5 })),
    { bytes: total(given), memories: capacities.length / 2, host: 0 },
  ];
  const pathOf = (leaf, states) => (states[0] === 'up' ? [leaf, capacities.length] : [leaf]);
  return { name: 'tree', shapes, pathOf };
};

/** Each policy as it is written, and as the reference takes it. */
const POLICIES = {
  isolated: () => ({ name: 'isolated' }),
  icp: () => ({ name: 'icp', refresh: 'all' }),
  'icp:refresh=server': () => ({ name: 'icp', refresh: 'server' }),
  'icp:refresh=none': () => ({ name: 'icp', refresh: 'none' }),
  'icp:proxy-only': () => ({ name: 'icp', refresh: 'all', proxyOnly: true }),
  'summary:exact:threshold=0': () => ({ name: 'summary', refresh: 'all' }),
  'digest:period=2s:bits=256:hashes=16': () => ({ name: 'digest', periodMs: 2000 }),
  carp: hashed('carp'),
  home: hashed('home'),
  'home:local=0.25': withLocal,
  'tree:shield=0.5': shield,
  pooled: ({ capacities }) => ({
    name: 'pooled',
    shapes: [{ bytes: total(capacities), memories: capacities.length }],
  }),
  'tree:fanout=3/2:size=260000/400000': tree(false),
  'tree:fanout=3/2:size=260000/400000:copy=down': tree(true),
  'two-exit:dup=0': () => ({ name: 'two-exit', dup: 0 }),
  'two-exit:dup=0.5': () => ({ name: 'two-exit', dup: 0.5 }),
  'two-exit:by=hash:dup=0.5': hashed('two-exit', { dup: 0.5 }),
};

/** The case, or the nearest to it that the policy takes. */
function acceptedBy(spec, example) {
  const { evict, storage } = example;
  const oneRule = { evict: evict.slice(0, 1) };
  const plain = { evict: ['lru'], storage: storage === 'squid-memory' ? 'squid' : storage };
  return [{}, oneRule, { ...oneRule, changes: [] }, plain]
    .map((change) => ({ ...example, ...change }))
    .find((each) => {
      const conditions = { ...each, proxy: 'squid', changes: each.changes.length > 0 };
      return !refusal(parsePolicy(spec, each.capacities.length), conditions);
    });
}

function replay(example, spec, proxy) {
  const { storage, memoryBytes, inactiveMs, cacheLock, graceMs } = example;
  return run(example, spec, { storage, memoryBytes, inactiveMs, cacheLock, graceMs, proxy });
}
const runs = (share) => ({ numRuns: Math.ceil(share * fc.readConfigureGlobal().numRuns) });

function countsOf(outcomes) {
  const askedOrigin = (o) => o.outcome === 'origin' || Boolean(o.background);
  const over = (amount) => total(outcomes.map(amount));
  const byOutcome = (amount) =>
    Object.fromEntries(
      ['local', 'peer', 'origin'].map((name) => [
        name,
        over((o) => (o.outcome === name ? amount(o) : 0)),
      ]),
    );
  return {
    requests: byOutcome(() => 1),
    bytes: byOutcome((o) => o.sent),
    detours: over((o) => o.detours.length),
    messages: {
      query: over((o) => 2 * o.queried.length),
      fetch: over((o) => 2 * o.fetches.length),
    },
    messageBytes: {
      fetch: over((o) =>
        total(o.fetches.map(([, came]) => urlOf(o.object).length + (came ? o.moved : 0))),
      ),
    },
    http: {
      revalidated: over((o) => Number(Boolean(o.unchanged && !o.background))),
      uncacheable: over((o) => Number(!o.storable)),
      originRequests: over((o) => Number(askedOrigin(o))),
      originBytes: over((o) => (askedOrigin(o) && !o.unchanged ? o.body : 0)),
    },
  };
}

function expectWithinCeiling({ requests, bytes, latency, ceiling }) {
  const served = (amounts) => (amounts.local + amounts.peer) / total(Object.values(amounts));
  expect(served(requests)).toBeLessThanOrEqual(ceiling.hitRatio);
  expect(served(bytes)).toBeLessThanOrEqual(ceiling.byteHitRatio);
  expect(latency).toBeGreaterThanOrEqual(ceiling.latency - 1e-12);
}

test.each(
  ['squid', 'nginx', 'varnish'].flatMap((proxy) =>
    Object.entries(POLICIES).map((policy) => [proxy, ...policy]),
  ),
)('under %s, %s equals the reference, request for request', (proxy, spec, describe) => {
  fc.assert(
    fc.property(webCasesOf(proxy), (given) => {
      const example = withHttp({ ...acceptedBy(spec, given), interval: { share: 0.25 } });
      const { result, rows, layout } = replay(example, spec, proxy);
      const { states, changes } = layout.schedule;
      const requests = example.requests.map((request, i) => ({
        ...request,
        cache: layout.cacheOf[i],
        storable: example.objects[request.object].storable,
        changes: changes.filter((change) => change.request === i),
      }));
      const outcomes = referenceHttp({ ...example, requests, states }, describe(example));
      expect(rows.map(String)).toEqual(
        outcomes.map((o, i) => String([i + 1, o.cache + 1, o.outcome, o.server + 1 || null])),
      );

      const counted = measured(outcomes, example.warmups);
      expect(result).toMatchObject(countsOf(counted));
      result.caches.forEach((actual, cache) => {
        expect(actual).toMatchObject(countsOf(counted.filter((o) => o.cache === cache)));
      });
      if (!spec.startsWith('tree:fanout')) {
        const loadOf = (cache) =>
          counted.filter((o) => o.cache === cache).length +
          counted.flatMap((o) => o.fetches).filter(([peer]) => peer === cache).length;
        expect(result.caches.map(({ load }) => load.requests)).toEqual(
          states.map((_, cache) => loadOf(cache)),
        );
        expect(total(result.caches.map(({ capacityBytes }) => capacityBytes))).toBe(
          total(example.capacities),
        );
      }
      expect(total(result.timeline.flatMap(({ bytes }) => Object.values(bytes)))).toBe(
        total(counted.map((o) => o.sent)),
      );
      expectWithinCeiling(result);
    }),
    runs(proxy === 'squid' ? 0.5 : 0.3),
  );
});

const EVERY_POLICY = [
  ...policies()
    .filter(isBuiltIn)
    .map(({ name }) => name)
    .filter((name) => name !== 'shared' && name !== 'browser'),
  'icp:proxy-only',
  'summary:bits=1:threshold=0.3',
  'digest:period=2s',
  'home:hash=ring:points=3',
  'home:hash=nginx:local=0.1',
  'tree:shield=0.5',
  'two-exit:by=hash',
  'tree:fanout=2:copy=0.5',
  'selfish:q=0.5:ps=0.5:l2',
];
const underAnyRule = fc
  .tuple(webCases, fc.constantFrom(...EVICTION_NAMES))
  .map(([example, rule]) => ({ ...example, evict: [rule] }));

test.each(EVERY_POLICY)('with ideal traffic, the layer changes nothing in %s', (spec) => {
  fc.assert(
    fc.property(underAnyRule, (given) => {
      const requests = given.requests.map(({ cache, object, at }) => ({ cache, object, at }));
      const example = acceptedBy(spec, { ...given, requests, objects: [], ttl: undefined });
      const [plain, layered] = [replay(example, spec), replay(withHttp(example), spec, 'squid')];
      const text = ({ result, rows }) =>
        JSON.stringify([result, rows], (key, value) =>
          key === 'http' || key === 'proxy' ? undefined : value,
        );
      expect(text(layered)).toBe(text(plain));
      expect(plain.result).not.toHaveProperty('http');
      expect(layered.result.http).toEqual({
        revalidated: 0,
        uncacheable: 0,
        originRequests: plain.result.requests.origin,
        originBytes: plain.result.bytes.origin,
      });
    }),
    runs(0.2),
  );
});

test.each(EVERY_POLICY)('%s serves nothing that HTTP forbids', (spec) => {
  fc.assert(
    fc.property(underAnyRule, (given) => {
      const example = withHttp({ ...acceptedBy(spec, given), ttl: undefined });
      const { result, rows } = replay(example, spec, 'squid');
      const expiries = example.objects.map(() => -Infinity);
      const forbidden = example.requests.filter(({ object, at, reload, revalidate }, i) => {
        const { storable, lifetime, answerMs } = example.objects[object];
        if (rows[i][2] !== 'origin') return reload || revalidate || at / 1000 >= expiries[object];
        if (storable) expiries[object] = Math.floor((at + answerMs) / 1000) + lifetime;
        return false;
      });
      expect(forbidden).toEqual([]);
      expectWithinCeiling(result);
    }),
    runs(0.2),
  );
});
