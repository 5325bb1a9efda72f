// libCacheSim's oracleGeneral. A record is 24 bytes, little-endian: time in seconds (uint32), id
// (uint64), size (uint32), and the number of the object's next request or -1 (int64).
import { indices } from '../../support/collections.js';
import { DataError } from '../../support/errors.js';
import { viewOf } from '../../support/interner.js';
import type { ByteStream } from '../chunks.js';
import { ENTRIES_AT_ONCE, Entry, type Sink } from '../entry.js';

export const ORACLE_GENERAL = 'oracleGeneral';
export const RECORD_BYTES = 24;
export const OFFSETS = { time: 0, id: 4, size: 12, next: 16 };
const { time: TIME, id: ID, size: SIZE } = OFFSETS;
export const ID_DIGITS = 20;
const ZERO = 48;
const NEVER = [-1n, 2n ** 63n - 1n];

/** The format has no magic number, but its last field points forward, which text never does. */
export function isOracleGeneral(head: Buffer): boolean {
  const records = Math.min(Math.floor(head.length / RECORD_BYTES), 1000);
  let sized = false;
  for (let i = 0; i < records; i++) {
    const next = head.readBigInt64LE(i * RECORD_BYTES + OFFSETS.next);
    if (!NEVER.includes(next) && (next <= i || next > 2 ** 40)) return false;
    sized ||= head.readInt32LE(i * RECORD_BYTES + OFFSETS.size) > 0;
  }
  return sized;
}

/** An id's digits serve as its URL. This writes them so that they end at `end`, and returns their start. */
export function writeId(high: number, low: number, text: Uint8Array, end: number): number {
  let at = end;
  // Long division, five digits at a time, so that every step is exact.
  while (high > 0) {
    const rest = (high % 1e5) * 2 ** 32 + low;
    high = Math.floor(high / 1e5);
    low = Math.floor(rest / 1e5);
    for (let i = 0, digits = (rest - 1e5 * low) | 0; i < 5; i++, digits = (digits / 10) | 0)
      text[--at] = ZERO + (digits % 10);
  }
  let left = (low / 10) | 0;
  text[--at] = ZERO + ((low - 10 * left) | 0);
  for (; left > 0; left = (left / 10) | 0) text[--at] = ZERO + (left % 10);
  return at;
}

class Records {
  count = 0;
  private readonly text = new Uint8Array(ID_DIGITS * ENTRIES_AT_ONCE);
  private readonly entries = indices(ENTRIES_AT_ONCE).map((i) =>
    Object.assign(new Entry().fill({ url: '' }), {
      view: viewOf(this.text),
      urlEnd: ID_DIGITS * (i + 1),
    }),
  );

  /** Returns the bytes that follow the last whole record. */
  read(bytes: Buffer, sink: Sink): Buffer {
    const count = Math.floor(bytes.length / RECORD_BYTES);
    const view = viewOf(bytes.subarray(0, count * RECORD_BYTES));
    if (count > 0 && !sink.records?.(view, this.count + 1)) this.spell(view, sink);
    this.count += count;
    return bytes.subarray(view.byteLength);
  }

  private spell(view: DataView, sink: Sink): void {
    const { entries, text } = this;
    for (let at = 0, line = this.count + 1; at < view.byteLength; line += ENTRIES_AT_ONCE) {
      let count = 0;
      for (; count < ENTRIES_AT_ONCE && at < view.byteLength; at += RECORD_BYTES) {
        const entry = entries[count++];
        const [low, high] = [view.getUint32(at + ID, true), view.getUint32(at + ID + 4, true)];
        entry.urlStart = writeId(high, low, text, entry.urlEnd);
        entry.timeMs = 1000 * view.getUint32(at + TIME, true);
        entry.sizeBytes = view.getUint32(at + SIZE, true);
      }
      sink.entries(entries, count, line);
    }
  }
}

export async function readOracleGeneral(
  path: string,
  stream: ByteStream,
  sink: Sink,
): Promise<void> {
  const records = new Records();
  let rest = Buffer.alloc(0);
  for await (const chunk of stream) {
    const missing = rest.length === 0 ? 0 : RECORD_BYTES - rest.length;
    rest = Buffer.concat([rest, chunk.subarray(0, missing)]);
    if (chunk.length < missing) continue;
    records.read(rest, sink);
    rest = Buffer.from(records.read(chunk.subarray(missing), sink));
  }
  if (rest.length > 0) {
    throw new DataError(
      `${path} is cut short, or is not ${ORACLE_GENERAL}: record ${records.count + 1} has ` +
        `${rest.length} of its ${RECORD_BYTES} bytes.`,
    );
  }
}
