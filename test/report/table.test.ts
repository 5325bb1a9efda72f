import fc from 'fast-check';
import stringWidth from 'string-width';
import { expect, test } from 'vitest';
import { renderTable } from '../../src/report/terminal/table.js';

const text = (maxLength) =>
  fc.string({ unit: fc.constantFrom(...'abc/ 界'), maxLength, size: 'max' });
const column = fc.record({
  heading: text(20),
  align: fc.constantFrom('left', 'right'),
  cells: fc.oneof(...[8, 150].map((most) => fc.array(text(most), { minLength: 2, maxLength: 2 }))),
});
const letters = (string) => string.replace(/\s/g, '').length;

test('any table fits 100 columns, and loses no character', () => {
  fc.assert(
    fc.property(
      fc.array(column, { minLength: 1, maxLength: 12 }),
      fc.boolean(),
      (columns, plain) => {
        const shown = columns.map(({ cells, ...rest }) => ({ ...rest, cell: (row) => cells[row] }));
        const table = renderTable(shown, [0, 1], { plain });
        expect(table.split('\n').filter((line) => stringWidth(line) > 100)).toEqual([]);
        const given = columns.flatMap(({ heading, cells }) => [heading, ...cells]).join('');
        expect(letters(table)).toBeGreaterThanOrEqual(letters(given));
      },
    ),
    { numRuns: 40, endOnFailure: true },
  );
});

test('a split table repeats the column that names its rows', () => {
  const figures = [...'abcde'].map((heading) => ({ heading, cell: () => heading.repeat(20) }));
  const columns = [{ heading: 'name', align: 'left', cell: String }, ...figures];
  const initials = (options) =>
    renderTable(columns, ['x'], options)
      .replace(/(\S)\S*| /g, '$1')
      .split('\n');
  expect(initials()).toEqual(['nabcd', 'xabcd', '', 'ne', 'xe']);
  expect(initials({ plain: true })).toEqual(['#nabcd', '1xabcd', '', '#e', '1e']);
});

test('a long list is broken between its values', () => {
  const table = renderTable(
    [{ heading: 'dup', align: 'left', cell: String }],
    ['0.125/'.repeat(30)],
  );
  expect(table.split('\n').slice(1)).toEqual(['0.125/'.repeat(16), '0.125/'.repeat(14)]);
});
