// libCacheSim's oracleGeneral. A record is 24 bytes, little-endian: time in seconds (uint32), id
// (uint64), size (uint32), and the number of the object's next request or -1 (int64).
import { DataError } from '../../support/errors.js';
import type { ByteStream } from '../chunks.js';
import { Entry, type Sink } from '../entry.js';

export const ORACLE_GENERAL = 'oracleGeneral';
export const RECORD_BYTES = 24;
export const OFFSETS = { time: 0, id: 4, size: 12, next: 16 };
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

export async function readOracleGeneral(
  path: string,
  stream: ByteStream,
  sink: Sink,
): Promise<void> {
  const entry = new Entry();
  let rest = Buffer.alloc(0);
  let records = 0;
  for await (const chunk of stream) {
    const bytes = Buffer.concat([rest, chunk]);
    let at = 0;
    for (; at + RECORD_BYTES <= bytes.length; at += RECORD_BYTES) {
      entry.fill({
        url: bytes.readBigUInt64LE(at + OFFSETS.id).toString(),
        timeMs: 1000 * bytes.readUInt32LE(at + OFFSETS.time),
        sizeBytes: bytes.readUInt32LE(at + OFFSETS.size),
      });
      sink.entry(entry, ++records);
    }
    rest = bytes.subarray(at);
  }
  if (rest.length > 0) {
    throw new DataError(
      `${path} is cut short, or is not ${ORACLE_GENERAL}: record ${records + 1} has ` +
        `${rest.length} of its ${RECORD_BYTES} bytes.`,
    );
  }
}
