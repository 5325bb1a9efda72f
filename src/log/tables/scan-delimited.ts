// A table's rows as a plan for the byte scanner.
import { indices } from '../../support/collections.js';
import type { ScanLayout, ScanPlan, Step } from '../scan/plan.js';
import { escapePattern } from '../strftime.js';
import { parseTime } from '../time.js';
import { type CellReading, cellSteps, fieldAt, numberIn } from './scan-cells.js';

/** A date's column and then a time's, as the W3C extended format has them. */
function dateAndTime(before: string, delimiter: string): Step {
  const between = escapePattern(delimiter);
  const pattern = new RegExp(String.raw`^\d{4}-\d\d-\d\d${between}\d\d:\d\d:\d\d(?:\.\d{1,9})?`);
  return {
    before,
    role: 'time',
    stamp: { pattern, toMs: (text) => parseTime(text.replace(delimiter, ' ')) },
  };
}

/** `headings` are the header and the titles above it, any of which may come again. */
export function delimitedPlan(
  reading: CellReading | undefined,
  delimiter: string,
  headings: readonly (readonly string[])[],
): ScanPlan | undefined {
  if (reading === undefined) return undefined;
  const { index } = reading;
  if (index.date !== undefined && index.time !== index.date + 1) return undefined;
  // A request would be three cells.
  if (delimiter === ' ' && reading.exampleOf('url').includes(' ')) return undefined;
  // A row that has a number is never taken for a header.
  const sure = (['status', 'size', 'time'] as const).find(
    (field) =>
      index[field] !== undefined &&
      numberIn(reading, field) &&
      !reading.exampleOf(field).includes('/'),
  );
  if (sure === undefined) return undefined;

  const layout = indices(headings[0].length).flatMap((column): ScanLayout => {
    const before = column === 0 ? '' : delimiter;
    const field = fieldAt(reading, column);
    if (field === 'date') return [dateAndTime(before, delimiter)];
    if (field === 'time' && index.date !== undefined) return [];
    const [quoted, bare] = [
      cellSteps(reading, field, '"', 'csv'),
      cellSteps(reading, field, `"${delimiter}`),
    ].map((steps) =>
      steps.map((step) =>
        field === sure && step.number ? { ...step, number: { ...step.number, blanks: [] } } : step,
      ),
    );
    // fast-csv takes a blank delimiter before a quote for padding.
    if (delimiter.trim() === '') return [{ ...bare[0], before }, ...bare.slice(1)];
    return [{ before, quoted, bare }];
  });
  const firstCells = ['total', 'grand total', ...headings.map(([cell]) => cell || delimiter)];
  return {
    ...reading.plan,
    layouts: [layout],
    unusualStarts: [...firstCells.flatMap((cell) => [cell, `"${cell}`]), '""'],
  };
}
