// What the models' reports share.
import { distinct } from '../../support/collections.js';
import { renderFacts, renderTable } from './table.js';

export type Printable = string | number | boolean | null | undefined | readonly Printable[];

/** Four decimals, and four digits for a figure that those would hide. Lists are per cache. */
export function show(cell: Printable, decimals = 4): string {
  if (cell === null || cell === undefined) return '-';
  if (typeof cell === 'object') return cell.map((part) => show(part, decimals)).join('/');
  if (typeof cell === 'boolean') return cell ? 'yes' : 'no';
  if (typeof cell === 'string') return cell;
  const tiny = decimals >= 4 && cell !== 0 && Math.abs(cell) < 0.001;
  return tiny ? cell.toExponential(2) : cell.toFixed(decimals);
}

/** An amount of objects, requests or bytes. */
export const amount = (cell: Printable): string => show(cell, 2);

/** The objects' keys become the headings. */
export function grid(rows: readonly Record<string, Printable>[]): string {
  return renderTable(
    distinct(rows.flatMap(Object.keys)).map((heading, i) => ({
      heading,
      align: i === 0 ? 'left' : 'right',
      cell: (row: Record<string, Printable>) => show(row[heading]),
    })),
    rows,
  );
}

/** Labelled figures, without those that do not apply. */
export function facts(figures: Record<string, Printable>): string | undefined {
  const known = Object.entries(figures).filter(([, cell]) => show(cell) !== '-');
  return known.length === 0
    ? undefined
    : renderFacts(known.map(([label, cell]) => [label, show(cell)]));
}
