import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readTrace, replay } from '../../src/index.js';
import { Random } from '../../src/support/random.js';
import { variedCases } from '../helpers/cases.js';
import { scratchFile } from '../helpers/files.js';
import { referenceReplay, total } from '../helpers/reference.js';
import { run, traceOf } from '../helpers/run.js';

/** Cases with a request each millisecond, in which caches go down and come back. */
const changing = fc.tuple(variedCases, fc.nat()).map(([example, seed]) => {
  const random = new Random(seed);
  const up = example.capacities.map(() => true);
  const written = [];
  const requests = example.requests.map((request, at) => {
    if (random.next() > 0.02) return { ...request, at };
    const cache = random.below(up.length);
    up[cache] = !up[cache];
    const state = up[cache] ? 'up' : ['failed', 'absent'][random.below(2)];
    written.push({ text: '', cache, state, when: { afterMs: at } });
    return { ...request, at, changes: [{ cache, up: up[cache] }] };
  });
  return { ...example, requests, warmups: up.map(() => 0), changes: written };
});

test.each([
  ['icp', { name: 'icp', refresh: 'all' }],
  ['summary:exact:threshold=0', { name: 'icp', refresh: 'all', targeted: true }],
  ['two-exit:dup=0.5', { name: 'two-exit' }],
])('%s equals the reference while caches come and go', (spec, policy) => {
  fc.assert(
    fc.property(changing, (given) => {
      const example = policy.name === 'two-exit' ? { ...given, evict: undefined } : given;
      const { rows, result } = run(example, spec);
      const requests = example.requests.map((request, i) => ({
        ...request,
        cache: rows[i][1] - 1,
      }));
      const limits = example.capacities.map((bytes) => Math.round(bytes / 2));
      const { outcomes } = referenceReplay({ ...example, requests }, { ...policy, limits });
      expect(rows.map((row) => row[3])).toEqual(outcomes.map((o) => o.server + 1 || null));
      expect(result.messages.query).toBe(total(outcomes.map((o) => 2 * o.queried.length)));
      expect(result.load.queries).toBe(result.messages.query / 2);
    }),
  );
});

test.each([
  'digest:period=5ms',
  'summary',
  'carp',
  'carp:hash=ring:points=4',
  'home',
  'two-exit:by=hash',
  'tree',
])('under %s, a cache that is down gets no clients and serves nothing', (spec) => {
  fc.assert(
    fc.property(changing, (given) => {
      const { rows } = run({ ...given, evict: undefined }, spec);
      const up = given.capacities.map(() => true);
      const wrong = given.requests.findIndex(({ cache, changes = [] }, i) => {
        for (const change of changes) up[change.cache] = change.up;
        const [, asked, outcome, server] = rows[i];
        if (!up.includes(true)) return outcome !== 'origin';
        return !up[asked - 1] || up[server - 1] === false || (up[cache] && asked !== cache + 1);
      });
      expect(wrong).toBe(-1);
    }),
    { numRuns: 50 },
  );
});

const steady = () => traceOf(Array.from({ length: 101 }, (_, i) => [i, 1 + (i % 2), 'a']));
const ALONE = { policy: 'isolated', caches: 2, assign: 'round-robin', size: '1KB' };

test.each(['50s', '50', '50%', '2023-11-14T22:14:10', '1700000050'])(
  'a restart at %s costs one miss, in the right interval',
  async (when) => {
    const { runs } = await replay(await steady(), {
      ...ALONE,
      fail: `1@${when}`,
      join: `1@${when}`,
      interval: '25s',
    });
    expect(
      runs[0].timeline.map(({ seconds, requests }) => [seconds, requests.local, requests.origin]),
    ).toEqual([
      [0, 23, 2],
      [25, 25, 0],
      [50, 24, 1],
      [75, 26, 0],
    ]);
  },
);

test('a cache that only joins is absent until then', async () => {
  const { runs } = await replay(await steady(), { ...ALONE, join: '2@80s' });
  expect(runs[0].caches.map(({ requests }) => requests)).toEqual([
    { local: 90, peer: 0, origin: 1 },
    { local: 9, peer: 0, origin: 1 },
  ]);
  expect(runs[0].timeline).toHaveLength(20);
});

test.each([
  [{ fail: '6h' }, /a cache and a time/],
  [{ fail: '3@1s' }, /beyond the 2 caches/],
  [{ fail: '1@6h' }, /outside the log/],
  [{ fail: '1@soon' }, /not a time/],
  [{ fail: '1@1s,1@2s' }, /already failed/],
  [{ fail: '1@1s', policy: 'pooled' }, /pooled is one cache/],
  [{ interval: '1ms' }, /100,000 intervals/],
])('%j is refused', async (options, message) => {
  await expect(replay(await steady(), { ...ALONE, ...options })).rejects.toThrow(message);
});

test.each([
  { ttl: '1h' },
  { policy: 'digest' },
  { storage: 'squid-memory' },
  { fail: '1@50%' },
  { interval: '5%' },
])('%j needs times', async (options) => {
  const trace = await readTrace(scratchFile('timeless.csv', 'url,size\n/a,1\n/b,1\n'));
  await expect(replay(trace, { ...ALONE, ...options })).rejects.toThrow(
    /needs each request's time/,
  );
});
