import fc from 'fast-check';
import { expect, test } from 'vitest';
import { generateTrace, replay, runModel } from '../../src/index.js';
import { depthsIn } from '../../src/model/fit/depths.js';
import { renderModel } from '../../src/report/terminal/model.js';
import { traceOf } from '../helpers/run.js';
import { expectNear, solve } from './solve.js';

const requests = 30_000;

test.each([
  [0.4, 2000],
  [0.8, 100_000],
  [0.9, 100],
  [1.5, 1000],
])('recovers the Zipf exponent %f over %i objects', async (skew, objects) => {
  const trace = await generateTrace('zipf', { skew, objects, requests });
  const { zipf, fit } = await solve('lru', { size: 10 }, { fit: trace });
  expectNear(zipf, skew, 0.02);
  expectNear(fit.objects / objects, 1, 0.1);
  expect(fit.quality).toBe('good');
});

test('recovers each cache’s exponent and rate, and lets a given value stand', async () => {
  const trace = await generateTrace('zipf', {
    skew: '0.6/1.1',
    rate: '1/3',
    objects: 300,
    requests,
  });
  const { zipf, rate, objects } = await solve('sharing', { objects: 310 }, { fit: trace });
  expectNear(zipf, [0.6, 1.1], 0.03);
  expectNear(rate, [1, 3], 0.05);
  expect(objects).toBe(310);
});

test.each([
  ['duplication', 0.9, 2],
  ['duplication', 0.2, 1],
  ['browser', 0.6, 5],
])('%s recovers alpha = %f, beta and the unseen objects', async (name, alpha, caches) => {
  const trace = await generateTrace('age', { alpha, beta: 50, caches, objects: 3000, requests });
  const { fit } = await solve(name, {}, { fit: trace });
  expectNear(fit.alpha, alpha, 0.025);
  expectNear(fit.beta / 50, 1, 0.05);
  expectNear(fit.objects / 3000, 1, 0.2);
  expect(fit.quality).toBe('good');
});

test('recovers a high alpha from one client, whose cache hardly fills', async () => {
  const trace = await generateTrace('age', { alpha: 0.97, caches: 1, objects: 5000, requests });
  expectNear((await solve('duplication', {}, { fit: trace })).alpha, 0.97, 0.025);
});

test('unequal rates do not pass for locality', async () => {
  const trace = await generateTrace('age', { alpha: 0.4, rate: '1/8', objects: 2000, requests });
  expectNear((await solve('duplication', {}, { fit: trace })).alpha, 0.4, 0.025);
});

test('says when the law does not fit', async () => {
  const geometric = await generateTrace('geometric', { skew: 0.98, requests: 10_000 });
  expect((await solve('lru', { size: 10 }, { fit: geometric })).fit.quality).toBe('poor');
  const cycle = await traceOf(Array.from({ length: 400 }, (_, i) => [i, 1, i % 20]));
  expect((await solve('duplication', { size: 2 }, { fit: cycle })).fit.quality).toBe('poor');
});

test('a size in bytes takes the log’s sizes, and --check replays the log', async () => {
  const trace = await generateTrace('zipf', { objects: 2000, sizes: 'lognormal', requests });
  const { check, unit } = await solve('lru', { size: '8MB' }, { fit: trace, check: true });
  expect([unit, check.synthetic, check.requests]).toEqual(['bytes', false, requests]);
  expectNear(
    check.figures.map(({ error }) => error),
    [0, 0],
    0.03,
  );
});

test('refuses a log with no repeats, and caches too large for the fitted objects', async () => {
  const once = await traceOf([
    [0, 1, 1],
    [1, 1, 2],
  ]);
  for (const name of ['lru', 'duplication']) {
    await expect(runModel(name, {}, { fit: once })).rejects.toThrow(/20 repeated requests/);
  }
  const few = await generateTrace('zipf', { objects: 300, requests: 3000 });
  await expect(runModel('duplication', {}, { fit: few })).rejects.toThrow(
    /more objects than the caches have places \(900\)\. Give smaller sizes/,
  );
});

test('places in an LRU order equal those in a plain list', async () => {
  const rows = fc.array(fc.tuple(fc.nat(1), fc.nat(7)), { minLength: 1, maxLength: 60 });
  const property = fc.property(rows, fc.boolean(), (log, crossed) => {
    const object = Int32Array.from(log, ([, id]) => id);
    const trace = { object, counts: { requests: log.length, objects: 8 } };
    const of = (side) => Int32Array.from([...log.keys()].filter((i) => log[i][0] === side));
    const orderFor = (side) => (crossed ? 1 - side : side);
    const { place, length } = depthsIn(
      trace,
      [0, 1].map((side) => [of(orderFor(side)), of(side)]),
    );
    const lists = [[], []];
    log.forEach(([side, id], i) => {
      const list = lists[orderFor(side)];
      expect([place[i], length[i]]).toEqual([list.indexOf(id) + 1, list.length]);
      lists[side] = [id, ...lists[side].filter((other) => other !== id)];
    });
  });
  fc.assert(property, { seed: 1 });
});

test.each([
  ['duplication', 'zipf', { size: '100/80' }],
  ['duplication', 'ircache', { size: '100/80' }],
  ['browser', 'zipf', { size: 20, proxy: 100 }],
])(
  '%s fits %s, whose objects differ in popularity, and shows the gap',
  async (name, workload, sizes) => {
    const trace = await generateTrace(workload, { requests });
    const { fit, check } = await solve(name, sizes, { fit: trace, check: true });
    expect(fit.quality).not.toBe('good');
    const matched = check.figures.find(({ figure }) => /^(unmonitored|no proxy)/.test(figure));
    expectNear(matched.error, 0, 0.02);
    expect(Math.max(...check.figures.map(({ error }) => Math.abs(error)))).toBeGreaterThan(0.02);
  },
);

test('the check of each choice of regions is a replay at those regions', async () => {
  const trace = await generateTrace('zipf', { objects: 2000, requests: 10_000 });
  const result = await solve('duplication', { size: 100, delay: 0.6 }, { fit: trace, check: true });
  const dups = [[0, 0], [100, 100], result.equilibrium, result.social].map((regions) =>
    regions.map((L) => Math.round(L) / 100).join('/'),
  );
  for (const [i, dup] of dups.entries()) {
    const options = { caches: 2, size: 100, delay: 0.6, assign: 'round-robin', warmup: '20%' };
    const { runs } = await replay(trace, { ...options, policy: `two-exit:dup=${dup}` });
    expectNear(result.check.figures.at(i - 4).replay, runs[0].latency, 1e-9);
  }
});

test('equally popular objects have no locality', async () => {
  const trace = await generateTrace('zipf', { skew: 0, objects: 2000, requests });
  const { fit } = await solve('duplication', {}, { fit: trace });
  expectNear([fit.alpha, fit.objects / 2000], [0, 1], 0.04);
  expect(fit.quality).toBe('good');
});

test('alpha is the same at any sizes, and is fitted at a given number of objects', async () => {
  const trace = await generateTrace('age', { alpha: 0.7, caches: 2, objects: 2000, requests });
  const bySize = await runModel('duplication', { size: '100,300,600' }, { fit: trace });
  expectNear(
    bySize.map(({ alpha }) => alpha),
    [0.7, 0.7, 0.7],
    0.025,
  );
  // The local hits depend on little but (1 − alpha) × objects.
  const doubled = await solve('duplication', { size: 100, objects: 4000 }, { fit: trace });
  expectNear(doubled.alpha, 0.85, 0.015);
});

test('fits caches that share nothing, and a client whose objects never return', async () => {
  const apart = await traceOf(
    Array.from({ length: 900 }, (_, i) => [i, 1 + (i % 2), (i % 2) * 1000 + Math.floor(i / 4)]),
  );
  const { fit, latency } = await solve('duplication', { size: 5 }, { fit: apart });
  expectNear([fit.plainLru.local, fit.plainLru.peer, latency.unmonitored], [0.5, 0, 0.5], 0.01);
  const bursts = await traceOf(Array.from({ length: 900 }, (_, i) => [i, 1, Math.floor(i / 3)]));
  const alone = await solve('duplication', { size: 5 }, { fit: bursts });
  expect([alone.objects, alone.fit.quality]).toEqual([300, 'poor']);
  expect((await solve('duplication', { size: 5, alpha: 0.9 }, { fit: bursts })).alpha).toBe(0.9);
});

test('says so where the caches never fill', async () => {
  const trace = await generateTrace('age', { caches: 40, objects: 2000, requests: 1500 });
  const results = await runModel('browser', {}, { fit: trace });
  expect(results[0].fit.quality).toBe('poor');
  expect(renderModel('browser', results)).toMatch(
    /Only [\d.]+% of the requests find their cache full/,
  );
});
