import { expect, test } from 'vitest';
import { generateTrace, runModel } from '../../src/index.js';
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

test('refuses a log with no repeats, or whose objects fade away', async () => {
  const once = await traceOf([
    [0, 1, 1],
    [1, 1, 2],
  ]);
  await expect(runModel('lru', {}, { fit: once })).rejects.toThrow(/20 repeated requests/);
  const bursts = await traceOf(Array.from({ length: 900 }, (_, i) => [i, 1, Math.floor(i / 3)]));
  await expect(runModel('duplication', { size: 5 }, { fit: bursts })).rejects.toThrow(
    /alpha is .* below 1/,
  );
  expect((await solve('duplication', { size: 5, alpha: 0.9 }, { fit: bursts })).alpha).toBe(0.9);
});
