import { pipeline, Readable } from 'node:stream';

export type CsvValue = string | number | bigint | boolean | null | undefined;

const CHUNK_BYTES = 2 ** 16;

/** A spreadsheet may skip what cannot be seen, and take a full-width sign for the usual one. */
const FORMULA = /^(?:[\s\p{Cc}\p{Cf}]*[=+\-@＝＋－＠]|[\t\r])/u;

/** A spreadsheet would run text that starts like a formula; the apostrophe keeps it text. */
function asText(cell: CsvValue): CsvValue {
  if (typeof cell !== 'string') return cell;
  // fast-csv drops NUL, so the guard must see the text without it.
  const text = cell.replaceAll('\0', '');
  return FORMULA.test(text) ? `'${text}` : text;
}

export async function* csvChunks(
  header: readonly string[],
  rows: Iterable<readonly CsvValue[]> | AsyncIterable<readonly CsvValue[]>,
): AsyncIterable<Buffer> {
  const { format } = await import('fast-csv');
  const formatter = format({
    includeEndRowDelimiter: true,
    transform: (row: CsvValue[]) => row.map(asText),
  });
  formatter.write(header);
  // A failure destroys the formatter, and so reaches the loop below.
  pipeline(Readable.from(rows), formatter, () => undefined);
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
