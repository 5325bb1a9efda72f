import fc from 'fast-check';
import { expect, test } from 'vitest';
import { grown, requireMemory, sharedColumn } from '../../src/support/columns.js';
import { Distribution } from '../../src/support/distribution.js';
import { Interner, nameAt, viewOf } from '../../src/support/interner.js';

function expectLikeMap(keys, hash) {
  const interner = new Interner();
  const ids = new Map();
  for (const key of keys) {
    if (!ids.has(key)) ids.set(key, ids.size);
    const bytes = Buffer.from(`..${key}.`, 'latin1');
    expect(interner.intern(viewOf(bytes), 2, bytes.length - 1, hash)).toBe(ids.get(key));
  }
  const names = interner.names();
  expect([...ids.values()].map((id) => nameAt(names, id))).toEqual([...ids.keys()]);
}

const keys = fc.array(
  fc
    .tuple(
      fc.constantFrom(0, 0, 3, 700, 5000),
      fc.string({ unit: fc.constantFrom('a', '\0', '\xe9') }),
    )
    .map(([padding, end]) => 'x'.repeat(padding) + end),
  { maxLength: 80, size: 'max' },
);

test('the interner numbers keys as a Map does, across pages', () => {
  fc.assert(fc.property(keys, (list) => expectLikeMap(list, undefined)));
});

test('keys with equal hashes are told apart by their bytes', () => {
  fc.assert(fc.property(keys, (list) => expectLikeMap(list, 7)));
});

test('a column keeps its values as it grows', () => {
  let column = sharedColumn(Int32Array, 0);
  for (let i = 0; i < 3_000_000; i++) (column = grown(column, i + 1))[i] = i;
  expect(column.subarray(0, 3_000_000).every((value, i) => value === i)).toBe(true);
});

test('more memory than is free is refused, with the way out', () => {
  expect(() => requireMemory(2 ** 30, undefined, () => 2 ** 29)).toThrow(
    /1.0 GB more is needed.*--sample/,
  );
  expect(() => grown(sharedColumn(Float64Array, 1), 2 ** 29 + 1)).toThrow(/limit of 4.0 GB/);
});

test('a distribution ranks numbers as sorting does', () => {
  fc.assert(
    fc.property(fc.array(fc.oneof(fc.nat(5), fc.nat(200_000)), { minLength: 1 }), (numbers) => {
      const distribution = Distribution.of(Uint32Array.from(numbers));
      const sorted = numbers.toSorted((a, b) => a - b);
      expect(sorted.map((_, i) => distribution.atRank(i + 1))).toEqual(sorted);
    }),
    { numRuns: 30 },
  );
});
