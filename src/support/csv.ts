import { pipeline, Readable } from 'node:stream';

export type CsvValue = string | number | bigint | boolean | null | undefined;

const CHUNK_BYTES = 2 ** 16;

/** A spreadsheet would run text that starts like a formula; the apostrophe keeps it text. */
function asText(cell: CsvValue): CsvValue {
  return typeof cell === 'string' && /^(?:\s*[=+\-@]|[\t\r])/.test(cell) ? `'${cell}` : cell;
}

export async function* csvChunks(
  header: readonly string[],
  rows: Iterable<readonly CsvValue[]>,
): AsyncIterable<Buffer> {
  const { format } = await import('fast-csv');
  function* guarded(): Iterable<CsvValue[]> {
    yield header.map(asText);
    for (const row of rows) yield row.map(asText);
  }
  const formatter = format({ includeEndRowDelimiter: true });
  // A failure destroys the formatter, and so reaches the loop below.
  pipeline(Readable.from(guarded()), formatter, () => undefined);
  let pending: Buffer[] = [];
  let bytes = 0;
  for await (const line of formatter as AsyncIterable<Buffer>) {
    pending.push(line);
    if ((bytes += line.length) < CHUNK_BYTES) continue;
    yield Buffer.concat(pending);
    [pending, bytes] = [[], 0];
  }
  yield Buffer.concat(pending);
}
