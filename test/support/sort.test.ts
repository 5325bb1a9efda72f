import fc from 'fast-check';
import { expect, test } from 'vitest';
import { idsSortedBy } from '../../src/support/sort.js';

test('the radix sort equals a sort by comparison', () => {
  const value = fc.oneof(fc.nat(3), fc.integer(), fc.integer({ min: -(2 ** 50), max: 2 ** 50 }));
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(2), value, value)), fc.nat(2), (rows, from) => {
      const keys = [0, 1, 2]
        .slice(from)
        .map((at) => ({ values: rows.map((row) => row[at]), descending: at === 1 }));
      const compare = (a, b) =>
        keys
          .map(({ values, descending }) => (values[a] - values[b]) * (descending ? -1 : 1))
          .find(Boolean) ?? a - b;
      expect([...idsSortedBy(...keys)]).toEqual([...rows.keys()].sort(compare));
    }),
  );
});
