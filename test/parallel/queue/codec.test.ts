import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BatchSize } from '../../../src/parallel/queue/batch-size.js';
import { fromWire, toWire } from '../../../src/parallel/queue/codec.js';

const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(undefined, null, true, NaN, -0, Infinity, -Infinity),
    fc.double(),
    fc.string(),
    fc.float64Array(),
    fc.int32Array().map((column) => column.subarray(1)),
    fc.array(tie('value')),
    fc.dictionary(fc.stringMatching(/^[a-z]{1,4}$/), tie('value'), { noNullPrototype: true }),
  ),
}));

test('plain data comes back exactly', () => {
  fc.assert(fc.property(value, (data) => void expect(fromWire(toWire(data))).toStrictEqual(data)));
});

test('what is not plain data is refused, and not silently emptied', () => {
  for (const data of [new Map(), () => 1, 1n, { $: 1 }])
    expect(() => toWire(data)).toThrow('plain');
  expect(() => fromWire('{"$":"Int32Array","length":2,"base64":"AAAA"}')).toThrow('cut short');
});

test('a batch lasts two seconds, unless that would leave a core without work', () => {
  const size = new BatchSize();
  expect(size.next(10_000, 4)).toBe(1);
  size.record(10, 400);
  expect([10_000, 80, 3].map((waiting) => size.next(waiting, 4))).toEqual([50, 10, 1]);
  size.record(1, 60_000);
  expect(size.next(10_000, 4)).toBe(1);
});
