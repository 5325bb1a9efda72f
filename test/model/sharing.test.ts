import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sharedSets } from '../../src/model/sharing/formulas.js';
import { TABLE_II, TABLE_III, TABLE_VI } from './printed.js';
import { between, expectNear, solve, sum, zipfLaw } from './solve.js';

async function recomputed([list, ...rest], attribution) {
  const size = rest.slice(0, -4);
  const zipf = [0.75, 0.5, 1].slice(0, size.length).join('/');
  const { hit } = await solve('sharing', {
    objects: 1000,
    zipf,
    size: size.join('/'),
    attribution,
  });
  return { list, hit: hit[list], printed: rest.slice(-4) };
}

test.each([
  ['II', 13, 'proportional', TABLE_II],
  ['III', 12, 'jensen', TABLE_III],
])('Table %s is (%i)', async (_name, _equation, attribution, table) => {
  for (const row of table) {
    const { hit, printed } = await recomputed(row, attribution);
    expectNear(hit, printed, 0.002);
  }
});

test('Table VI is (8) within 1%, but its third list is up to 7% low', async () => {
  for (const row of TABLE_VI) {
    const { list, hit, printed } = await recomputed(row);
    const shortfalls = hit.map((h, i) => 1 - printed[i] / h);
    expect(Math.min(...shortfalls)).toBeGreaterThan(-0.01);
    expect(Math.max(...shortfalls)).toBeLessThan(list < 2 ? 0.01 : 0.07);
  }
});

test('with variable lengths, the times solve (9) object by object', async () => {
  const [objects, lengths] = [30_000, [1, 5, 20]];
  const options = { objects, zipf: '0.6/0.9', size: '20000/9000', lengths: lengths.join('/') };
  const { evictionTime } = await solve('sharing', options);
  const h = [0.6, 0.9].map((exponent, i) =>
    zipfLaw(objects, exponent).map((rate) => 1 - Math.exp(-rate * evictionTime[i])),
  );
  const charged = (i) => sum(h[i].map((own, k) => own * (1 - h[1 - i][k] / 2) * lengths[k % 3]));
  expectNear([charged(0) / 20_000, charged(1) / 9000], [1, 1], 1e-4);
});

test('hits rise from no sharing through (8), (12) and (13), and with any list’s size', async () => {
  const list = fc.record({ zipf: between(0, 1.5), size: fc.integer({ min: 1, max: 12 }) });
  await fc.assert(
    fc.asyncProperty(fc.array(list, { minLength: 2, maxLength: 4 }), async (lists) => {
      const run = (attribution, more = 0) =>
        solve('sharing', {
          objects: 60,
          zipf: lists.map(({ zipf }) => zipf).join('/'),
          size: lists.map(({ size }, i) => size + (i === 0 ? more : 0)).join('/'),
          attribution,
        });
      const [first, second, third] = await Promise.all([run(), run('jensen'), run('proportional')]);
      const larger = await run(undefined, 1);
      lists.forEach((_, i) => {
        const ratios = [
          first.hitRatioAlone[i],
          ...[first, second, third].map((r) => r.hitRatio[i]),
        ];
        expect(ratios).toEqual(ratios.toSorted((a, b) => a - b));
        expect(larger.hitRatio[i]).toBeGreaterThan(first.hitRatio[i]);
      });
    }),
    { numRuns: 15 },
  );
});

test('overbooking admits a list that fits beside the shared objects', async () => {
  // Two lists each hold a tenth of 1,000 equal objects, so 19% of them are in some list.
  const options = { objects: 1000, zipf: 0, size: '100/100', store: 200 };
  const result = await solve('sharing', { ...options, admit: 9 });
  expectNear([result.storeInUse, result.room], [190, 10], 1e-8);
  expect(result.admitted).toBe(true);
  expect((await solve('sharing', { ...options, admit: 11 })).admitted).toBe(false);
});

test('the queue bound is the peak of the envelopes over the bandwidth', async () => {
  const result = await solve('sharing', { rate: '4/25', burst: '2/3', window: 4, bandwidth: 36 });
  expect(result.envelope).toEqual([2 + 16 + 12, 3 + 100 + 30]);
  const backlog = (t) => 5 + 29 * t + 3 * Math.sqrt(4 * t) + 3 * Math.sqrt(25 * t) - 36 * t;
  const peak = Math.max(...Array.from({ length: 1000 }, (_, i) => backlog(i / 100)));
  expectNear(result.queueBound, peak, 1e-6);
});

test('a solver that runs out of rounds says so', () => {
  const list = { b: 4, lambda: Float64Array.from(zipfLaw(10, 1)) };
  expect(() => sharedSets(new Float64Array(10).fill(1), [list, list], 'independent', 2)).toThrow(
    /did not converge.*2 rounds/,
  );
});
