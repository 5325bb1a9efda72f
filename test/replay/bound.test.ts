import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bytesStorage } from '../../src/cache/storage.js';
import { EVICTION_NAMES } from '../../src/cache/eviction/registry.js';
import { FROM_ORIGIN, NO_COPY, registerPolicy, replay, servedBy } from '../../src/index.js';
import { isBuiltIn, policies } from '../../src/policy/registry.js';
import { parsePolicy, refusal } from '../../src/policy/spec.js';
import { bound } from '../../src/replay/bound.js';
import { addBound } from '../../src/run/bounds.js';
import { build, cases, variedCases } from '../helpers/cases.js';
import { jsonOf, outputOf } from '../helpers/commands.js';
import { fixture } from '../helpers/files.js';
import { webCasesOf, withHttp } from '../helpers/http-cases.js';
import { total } from '../helpers/reference.js';
import { run, traceOf } from '../helpers/run.js';

/** The paper's method, by sorting. */
function slowShare({ requests, sizes, capacities }, gainOf) {
  const intervals = requests.flatMap(({ object }, j) => {
    const i = requests.slice(0, j).findLastIndex((earlier) => earlier.object === object);
    return i < 0 ? [] : { cost: sizes[object] * (j - i), gain: gainOf(object) };
  });
  let [left, gained] = [requests.length * total(capacities), 0];
  for (const { cost, gain } of intervals.sort((a, b) => a.cost / a.gain - b.cost / b.gain)) {
    gained += gain * Math.min(1, left / cost);
    left = Math.max(0, left - cost);
  }
  return gained / total(requests.map(({ object }) => gainOf(object)));
}

test('the bound equals the slow method', () => {
  fc.assert(
    fc.property(cases, (given) => {
      const example = { ...given, warmups: given.warmups.map(() => 0) };
      const { trace, layout } = build(example);
      const best = bound(trace, layout, total(example.capacities), bytesStorage);
      const share = (column) => slowShare(example, (object) => column?.[object] ?? 1);
      expect(best.hitRatio).toBeCloseTo(share(), 10);
      expect(best.byteHitRatio).toBeCloseTo(share(example.sizes), 10);
      expect(best.latency).toBeCloseTo(1 - share(example.times), 10);
    }),
    { numRuns: 60 },
  );
});

const SPECS = [
  ...policies()
    .filter(isBuiltIn)
    .map(({ name }) => name),
  'icp:proxy-only',
  'home:local=0.3',
  'tree:shield=0.5',
  'tree:fanout=2:copy=down',
  'browser:dup=0',
  'shared:overbook=0.5',
  'selfish:q=0.5:l2',
];

test.each([
  ['ideal caches', variedCases],
  ...['squid', 'nginx', 'varnish'].map((proxy) => [proxy, webCasesOf(proxy).map(withHttp)]),
])('no policy or rule beats the bound: %s', async (_, examples) => {
  await fc.assert(
    fc.asyncProperty(
      examples,
      fc.constantFrom(...SPECS),
      fc.constantFrom('lru', 'lru', ...EVICTION_NAMES),
      fc.constantFrom(undefined, undefined, 'nth=2', 'chance=0.5'),
      async (given, spec, rule, admit) => {
        const example = { ...given, evict: [rule] };
        const { storage = 'bytes', proxy, memoryBytes, inactiveMs, cacheLock, graceMs } = example;
        const changes = example.changes?.length > 0;
        const conditions = { ...example, storage, admit, changes, bound: true };
        fc.pre(!refusal(parsePolicy(spec, example.capacities.length), conditions));
        const settings = { storage, proxy, memoryBytes, inactiveMs, cacheLock, graceMs, admit };
        const { result, layout } = run(example, spec, settings);
        await addBound(build(example).trace, layout, { results: [result], warnings: [] });
        const { requests, bytes, originTimeMs, ceiling } = result;
        const missed = (amounts) => amounts.origin / total(Object.values(amounts));
        expect(1 - missed(requests)).toBeLessThanOrEqual(result.bound.hitRatio + 1e-12);
        expect(1 - missed(bytes)).toBeLessThanOrEqual(result.bound.byteHitRatio + 1e-12);
        expect(missed(originTimeMs)).toBeGreaterThanOrEqual(result.bound.latency - 1e-12);
        expect(result.bound.hitRatio).toBeLessThanOrEqual(ceiling.hitRatio + 1e-12);
      },
    ),
  );
});

const loop = (seconds) => [...'abcdabcdabcd'].map((name, i) => [i * seconds, 1, name]);
const ONE = { caches: 1, policy: 'isolated', size: '100', bound: true };

test('a warm-up gains nothing, and spends nothing', async () => {
  const trace = await traceOf(loop(1));
  const hits = async (warmup) => (await replay(trace, { ...ONE, warmup })).runs[0].bound.hitRatio;
  // Twelve requests buy three intervals of four. The last four buy those of one and two, and a third of the next.
  expect(await hits(0)).toBeCloseTo(3 / 12, 12);
  expect(await hits(8)).toBeCloseTo((2 + 1 / 3) / 4, 12);
});

test('nginx holds more than its size between trims, and the bound allows for it', async () => {
  const options = { ...ONE, storage: 'nginx', size: '4KB' };
  const large = loop(0.1).map((request) => [...request, 3000]);
  const [{ requests, bound: best }] = (await replay(await traceOf(large), options)).runs;
  expect([requests.local, best.hitRatio]).toEqual([8, 8 / 12]);
});

test('policies that fetch ahead are refused, or warned of', async () => {
  const trace = await traceOf([...'abcd'].map((name, i) => [i, 1, name]));
  for (const policy of ['shared:mock=1', 'browser:refill'])
    await expect(replay(trace, { ...ONE, policy })).rejects.toThrow(/cannot then use --bound/);
  registerPolicy({
    name: 'ahead',
    parameters: {},
    start:
      ({ group }) =>
      (cache, object) => {
        const isHeld = group.find(cache, object) !== NO_COPY;
        if (object < 3) group.store(cache, object + 1);
        return isHeld ? servedBy(cache) : FROM_ORIGIN;
      },
  });
  const { warnings } = await replay(trace, { ...ONE, policy: 'ahead' });
  expect(warnings.join()).toMatch(/ahead beats the bound/);
});

test('--bound adds to the results, the table and CSV, and changes nothing else', async () => {
  const log = fixture('squid/recorded/disk-single/c1.log.gz');
  const words = ['replay', log, '--policy', 'icp,tree', '--sample', '0.5', '--no-db'];
  const { runs } = await jsonOf(...words, '--bound');
  expect(runs.map((each) => ({ ...each, bound: undefined }))).toEqual(
    (await jsonOf(...words)).runs,
  );
  const [icp, tree] = runs;
  expect(tree.bound.hitRatio).toBeGreaterThan(icp.bound.hitRatio);
  const gap = icp.latency - icp.bound.latency;
  expect(await outputOf(...words, '--bound')).toMatch(
    new RegExp(`icp +${icp.bound.latency.toFixed(4)} +${gap.toFixed(4)}`),
  );
  const [head, row] = (await outputOf(...words, '--bound', '--csv'))
    .split('\n')
    .map((line) => line.split(','));
  expect(Number(row[head.indexOf('latency_gap')])).toBe(gap);
});
