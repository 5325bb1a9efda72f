// How the byte scanner reads a table's cells, whether they stand in CSV or in JSON.
import {
  allBut,
  type Decimal,
  requestSteps,
  type ScanPlan,
  type Step,
  type Text,
  TIME_DIGITS,
  upTo,
  wordWithout,
} from '../scan/plan.js';
import { parseTime } from '../time.js';
import type { ColumnField } from './columns.js';

/** What a `RowReader` has settled about its columns. */
export interface CellReading {
  index: Partial<Record<ColumnField, number>>;
  /** A value that the sample has in a column. */
  exampleOf(field: ColumnField): string;
  elapsedUnitMs: number;
  /** Whether 1.234 is read with a decimal point. */
  hasPoint: boolean;
  plan: Omit<ScanPlan, 'layouts'>;
}

export function fieldAt({ index }: CellReading, column: number): ColumnField | undefined {
  return (Object.keys(index) as ColumnField[]).find((field) => index[field] === column);
}

/** How a field's number is written, or nothing if the field is not one. */
export function numberIn(
  reading: CellReading,
  field: ColumnField | undefined,
): Decimal | undefined {
  const decimals = reading.hasPoint ? upTo(9, 0) : [0];
  const blanks = ['-', ''];
  if (field === 'size') return { digits: upTo(15), blanks };
  if (field === 'status') return { digits: upTo(3), blanks };
  if (field === 'elapsed')
    return { digits: upTo(15), decimals, blanks, unitMs: reading.elapsedUnitMs };
  const isCount = field === 'time' && /^[\d.]*$/.test(reading.exampleOf(field));
  return isCount ? { digits: TIME_DIGITS, decimals } : undefined;
}

/** The steps for a cell that any of `stops` would end. */
export function cellSteps(
  reading: CellReading,
  field: ColumnField | undefined,
  stops: string,
  escapes?: Text['escapes'],
): Step[] {
  const before = '';
  const { index } = reading;
  const hasOnlyOne = (index.result === undefined) !== (index.status === undefined);
  if (
    (field === 'result' || field === 'status') &&
    hasOnlyOne &&
    reading.exampleOf(field).includes('/')
  ) {
    return [
      { before, role: 'result', text: { bytes: /[A-Z_]/, least: 1 } },
      { before: '/', role: 'status', number: { digits: upTo(3) } },
    ];
  }
  const hasRequests = reading.exampleOf('url').includes(' HTTP/');
  switch (field) {
    case 'url':
      return hasRequests
        ? requestSteps(before, stops)
        : [{ before, role: field, text: wordWithout(stops) }];
    case 'method':
      // A request's own method counts.
      return [{ before, role: hasRequests ? undefined : field, text: { bytes: allBut(stops) } }];
    case 'client':
      return [{ before, role: field, text: { bytes: allBut(`${stops},`) } }];
    case 'result':
      return [{ before, role: field, text: { bytes: allBut(`${stops}/`) } }];
    case 'host':
    case 'query':
    case 'user':
    case 'hierarchy':
      return [{ before, role: field, text: { bytes: allBut(stops) } }];
    case 'size':
    case 'status':
    case 'elapsed':
    case 'time': {
      const number = numberIn(reading, field);
      if (number !== undefined) return [{ before, role: field, number }];
      const pattern = new RegExp(`^${allBut(`${stops}\t`).source}+`);
      const toMs = (text: string): number | undefined =>
        text.includes(':') ? parseTime(text) : undefined;
      return [{ before, role: field, stamp: { pattern, toMs } }];
    }
    case undefined:
      return [{ before, text: { bytes: allBut(stops), escapes } }];
    default:
      // A value here is a matter for the parser.
      return [{ before, number: { digits: [], blanks: ['-', ''] } }];
  }
}
