import { expect, test } from 'vitest';
import { column, native, read, requestsIn } from '../log/logs.js';

test('an object has the largest size and time among its kept requests, and at least 1 ms', async () => {
  const lines = [
    { size: 300, elapsed: 90, status: 304 },
    { size: 5000, elapsed: 20 },
    { size: 9000, elapsed: 999, status: 500 },
    { url: '/b', elapsed: 0 },
  ].map(native);
  expect(await requestsIn(lines)).toMatchObject([
    { size: 5000, elapsed: 90 },
    { size: 5000, elapsed: 90 },
    { size: 1000, elapsed: 1 },
  ]);
});

test('--size-rule versions starts a new object where a whole reply changes its size', async () => {
  const lines = [
    { size: 10_366 },
    { size: 10_372, result: 'TCP_HIT' },
    { size: 347, status: 304 },
    { size: 516, status: 206 },
    { size: 4000, result: 'TCP_MISS_ABORTED' },
    { size: 20_000 },
    { size: 347, status: 304 },
    { size: 10_366 },
  ].map(native);
  const trace = await read(lines, { sizeRule: 'versions' });
  expect([...trace.object]).toEqual([0, 0, 0, 0, 0, 1, 1, 2]);
  expect([...trace.sizeBytes]).toEqual([10_372, 20_000, 10_366]);
  expect(new Set(column(trace, 'url')).size).toBe(1);
});

test('where sizes hold no headers, one byte makes a version', async () => {
  expect((await read(['1 7 100', '2 7 101'], { sizeRule: 'versions' })).counts.objects).toBe(2);
});

test('--origin-time median takes the misses, and all misses for an object with none', async () => {
  const lines = [
    ...[10, 900, 30].map((elapsed) => ({ url: '/a', elapsed })),
    { url: '/a', elapsed: 5000, result: 'TCP_HIT' },
    { url: '/a', elapsed: 5000, hierarchy: 'SIBLING_HIT/p' },
    ...[100, 200].map((elapsed) => ({ url: '/b', elapsed })),
    { url: '/c', elapsed: 2, result: 'TCP_MEM_HIT' },
  ].map(native);
  expect([...(await read(lines, { originTime: 'median' })).originTimeMs]).toEqual([30, 150, 100]);
});

test('--origin-time 80ms+2MB/s is a round trip and a transfer', async () => {
  const trace = await read([`1 7 ${2 ** 20}`, '2 8 1'], { originTime: '80ms+2MB/s' });
  expect([...trace.originTimeMs]).toEqual([580, 80]);
  expect(trace.input.warnings.join()).not.toContain('elapsed');
});
