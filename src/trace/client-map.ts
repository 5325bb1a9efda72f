// The CSV file that `--assign` may name: a client or subnet, and its cache, counted from 1.
import { readSmallTable } from '../log/tables/small-table.js';
import { DataError, UserError } from '../support/errors.js';
import { fromByteString, quote } from '../support/text.js';
import { AddressTable } from './addresses.js';

export interface ClientMap {
  path: string;
  sha256: string;
  /** The highest cache that it names. */
  caches: number;
  /** A client's cache, counted from 0. */
  cacheOf(client: string): number | undefined;
}

const EVERYONE_ELSE = '*';
const CACHE_NUMBER = /^(?:c|cache ?)?(\d+)(?:[.,]0{1,2}|(?:[.,]0+)?e\+?0+)?$/i;
const CACHE_HEADING = /^(?:cache|proxy)/i;
const CLIENT_HEADING = /client|subnet|addr|\bip|network|cidr|host|user|login/i;

export async function readClientMap(path: string): Promise<ClientMap> {
  const { rows, sha256 } = await readSmallTable(path);
  const table = new AddressTable<number>();
  let [clientColumn, cacheColumn] = [0, 1];
  let caches = 0;

  // Whatever stands above a header is a title.
  const header = rows.findIndex(
    (row) =>
      row?.some((cell) => CACHE_HEADING.test(cell) && !CACHE_NUMBER.test(cell)) &&
      row.filter((cell) => cell !== '').length > 1 &&
      !row.some((cell) => CACHE_NUMBER.test(cell)),
  );
  const headings = rows[header];
  const dataAbove = rows.slice(0, header).some((row) => CACHE_NUMBER.test(row?.[1] ?? ''));
  const first = headings === undefined || dataAbove ? 0 : header + 1;
  if (headings !== undefined && first > 0) {
    cacheColumn = headings.findIndex((cell) => CACHE_HEADING.test(cell));
    const others = [...headings.keys()].filter((i) => i !== cacheColumn && headings[i] !== '');
    clientColumn = others.find((i) => CLIENT_HEADING.test(headings[i])) ?? others[0];
  }

  rows.forEach((row, index) => {
    if (index < first || row?.every((cell) => cell === '' || cell === '\x1a')) return;
    const refuse = (why: string): DataError => new DataError(`${path}:${index + 1}: ${why}`);
    const client = fromByteString(row?.[clientColumn] ?? '');
    const cache = Number(CACHE_NUMBER.exec(row?.[cacheColumn] ?? '')?.[1]);
    if (client === '' || !(cache >= 1)) {
      throw refuse(
        'expected a client or subnet and a cache counted from 1, as in 10.1.0.0/16,2' +
          (row === undefined ? '.' : `, but found ${quote(fromByteString(row.join(',')))}.`),
      );
    }
    let earlier;
    try {
      earlier = table.add(client, cache - 1);
    } catch (error) {
      throw error instanceof UserError ? refuse(error.message) : error;
    }
    if (earlier !== undefined && earlier !== cache - 1) {
      throw refuse(`${quote(client)} is given to cache ${earlier + 1} and to cache ${cache}.`);
    }
    caches = Math.max(caches, cache);
  });
  if (caches === 0) throw new DataError(`${path} assigns no client to a cache.`);

  const cacheOf = (client: string): number | undefined =>
    table.find(client) ?? table.find(EVERYONE_ELSE);
  return { path, sha256, caches, cacheOf };
}
