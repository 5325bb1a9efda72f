import { expect, test } from 'vitest';
import { generateTrace, readTrace, replay } from '../../src/index.js';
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
  ['arc', '2MB', 14_469, 0.720029757856],
  ['arc', '8MB', 11_677, 0.584373101318],
  ['wtinylfu', '2MB', 16_820, 0.941788694435],
  ['wtinylfu', '8MB', 11_423, 0.581092760464],
  ['belady', '2MB', 12_376, 0.617608910773],
  ['belady', '8MB', 8906, 0.446047125607],
])('%s at %s misses as libCacheSim does', async (evict, size, misses, byteMissRatio) => {
  const trace = await readTrace(fixture('squid/recorded/disk-single/c1.log.gz'));
  const [{ requests, bytes }] = (
    await replay(trace, { caches: 1, policy: 'isolated', evict, size })
  ).runs;
  expect(requests.origin).toBe(misses);
  expect(bytes.origin / (bytes.origin + bytes.local)).toBeCloseTo(byteMissRatio, 11);
});

// The figures of wtinylfu on unit sizes, where its counts are halved too, are from a build whose
// Bloom filter was 997 times as large, so that no objects shared their counters.
test.each([
  ['lognormal', '2MB,8MB', [25_011, 20_908, 21_474, 17_777, 15_803, 13_701]],
  ['unit', '200,1000', [18_747, 18_296, 14_561, 12_495, 11_798, 7903]],
])(
  'arc, wtinylfu and belady miss as libCacheSim does, on %s sizes',
  async (sizes, size, misses) => {
    const trace = await generateTrace('zipf', { requests: 30_000, objects: 5000, seed: 7, sizes });
    const evict = 'arc,wtinylfu,belady';
    const { runs } = await replay(trace, { caches: 1, policy: 'isolated', evict, size });
    expect(runs.map(({ requests }) => requests.origin)).toEqual(misses);
  },
);
