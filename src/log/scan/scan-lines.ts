// Takes a stream through the scanner, and hands the lines that it leaves to the parser.
import type { ByteStream } from '../chunks.js';
import { ENTRIES_AT_ONCE, Entry } from '../entry.js';
import type { LineReader } from '../lines.js';
import { OVERREAD, UNUSUAL } from './fields.js';
import type { ScanPlan } from './plan.js';
import { Scanner } from './scanner.js';

const LF = 10;
/**
 * A parser that prepares its lines pays for each batch. So while the scanner takes fewer lines than
 * this between batches, they double in size.
 */
const WORTHWHILE_RUN = 16;
const LARGEST_BATCH = 4096;

export async function scanLines(
  stream: ByteStream,
  plan: ScanPlan,
  reader: LineReader,
): Promise<void> {
  const scanner = new Scanner(plan);
  const entries = Array.from({ length: ENTRIES_AT_ONCE }, () => new Entry());
  /** The lines, room to read past them, and room for the URLs that the scanner puts together. */
  let bytes = Buffer.alloc(0);
  let [length, batchLines] = [0, 1];

  /** Returns the start of the first line that it leaves, or `end`. */
  function scan(at: number, end: number): number {
    for (let count = ENTRIES_AT_ONCE; count === ENTRIES_AT_ONCE;) {
      scanner.use(bytes, length + OVERREAD);
      for (count = 0; count < ENTRIES_AT_ONCE && at < end; count++) {
        const lineEnd = scanner.scanLine(at, entries[count]);
        if (lineEnd === UNUSUAL) break;
        at = lineEnd + 1;
      }
      reader.accept(entries, count);
    }
    return at;
  }

  for await (const chunk of stream) {
    const needed = 3 * (length + chunk.length + OVERREAD);
    if (bytes.length < needed) bytes = Buffer.concat([bytes.subarray(0, length)], 2 * needed);
    const carried = length;
    length += chunk.copy(bytes, length);
    const last = chunk.lastIndexOf(LF);
    if (last < 0) continue;

    const end = carried + last + 1;
    for (let at = 0; at < end;) {
      const before = reader.line;
      if (reader.isSettled && plan.holds?.() !== false) at = scan(at, end);
      if (at === end) break;
      const isCostly = reader.prepares && reader.line - before < WORTHWHILE_RUN;
      const batch = [];
      while (batch.length < (isCostly ? batchLines : 1) && at < end) {
        const lineEnd = bytes.indexOf(LF, at);
        batch.push(bytes.toString('latin1', at, lineEnd));
        at = lineEnd + 1;
      }
      batchLines = isCostly ? Math.min(2 * batchLines, LARGEST_BATCH) : 1;
      if (reader.prepares) await reader.readBatch(batch);
      else reader.read(batch[0]);
    }
    bytes.copyWithin(0, end, length);
    length -= end;
  }
  await reader.readBatch(length > 0 ? [bytes.toString('latin1', 0, length)] : [], true);
}
