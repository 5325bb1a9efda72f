// Which columns of a table hold a reply's caching headers.
import { CACHING_HEADERS, type CachingHeader } from '../record.js';
import { fromByteString } from '../../support/text.js';
import { type ColumnMap, simplify } from './columns.js';

/** What may stand before a header's name, best first. nginx's plain `http_` is the request's. */
const PREFIXES =
  'senthttp upstreamhttp responseheaders responseheader respheaders response resp reply sc'.split(
    ' ',
  );
const HTTP_DATE = /^[A-Z][a-z]{2,8}, .* GMT$/;

export function headerColumns(
  header: readonly string[],
  { index }: ColumnMap,
  sample: readonly (readonly (string | undefined)[])[],
): [name: CachingHeader, column: number][] {
  const names = header.map((name) => simplify(fromByteString(name)));
  const fits = (name: CachingHeader, column: number): boolean => {
    if (column < 0) return false;
    // A column called date is mostly the request's day.
    if (names[column] === 'date') {
      return column !== index.time && sample.some((row) => HTTP_DATE.test(row[column] ?? ''));
    }
    return name === 'content-length' || !Object.values(index).includes(column);
  };
  return CACHING_HEADERS.flatMap((name) => {
    const column = [...PREFIXES, '']
      .map((prefix) => names.indexOf(prefix + simplify(name)))
      .find((candidate) => fits(name, candidate));
    return column === undefined ? [] : [[name, column] as [CachingHeader, number]];
  });
}
