// A model's results as plain data, for a report to lay out.

export type Printable = string | number | boolean | null | undefined | readonly Printable[];

/** Figures by their label. */
export type Row = Record<string, Printable>;

/** A table, a list of labelled figures, a sentence, or nothing. */
export type Section = Row[] | Row | string | false | undefined;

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
