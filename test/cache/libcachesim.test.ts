import { expect, test } from 'vitest';
import { readTrace, replay } from '../../src/index.js';
import { fixture } from '../helpers/files.js';

// What libCacheSim (commit aa0fc40) gives for this log, exported as oracleGeneral.
test.each([
  ['lru', '1MB', 17_963, 0.890284124197],
  ['lru', '8MB', 13_555, 0.672999233864],
  ['fifo', '1MB', 18_231, 0.906119934666],
  ['fifo', '8MB', 14_326, 0.710287843835],
  ['sieve', '1MB', 15_715, 0.774928327598],
  ['sieve', '8MB', 11_920, 0.595867763645],
  ['s3fifo', '1MB', 15_453, 0.766474408255],
  ['s3fifo', '8MB', 11_595, 0.580510511878],
])('%s at %s misses as libCacheSim does', async (evict, size, misses, byteMissRatio) => {
  const trace = await readTrace(fixture('squid/recorded/disk-single/c1.log.gz'));
  const [{ requests, bytes }] = (
    await replay(trace, { caches: 1, policy: 'isolated', evict, size })
  ).runs;
  expect(requests.origin).toBe(misses);
  expect(bytes.origin / (bytes.origin + bytes.local)).toBeCloseTo(byteMissRatio, 11);
});
