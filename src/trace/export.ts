// A trace in forms that other simulators read. Objects and clients become numbers from 1.
import { isOracleGeneral, OFFSETS, RECORD_BYTES } from '../log/formats/oracle-general.js';
import { indices } from '../support/collections.js';
import { csvChunks } from '../support/csv.js';
import { DataError } from '../support/errors.js';
import type { Chunks } from '../support/files.js';
import { formatBytes } from '../support/units.js';
import type { Trace } from './trace.js';

const RECORDS_A_CHUNK = 2 ** 15;

/** `client` follows, if the trace has clients. */
export const CSV_COLUMNS = ['time', 'object', 'size', 'elapsed_ms'];

export function asCsv(trace: Trace): Chunks {
  const { object, client, timeMs, sizeBytes, originTimeMs, counts } = trace;
  const hasClients = counts.clients > 0;
  function* rows(): Iterable<number[]> {
    for (let i = 0; i < object.length; i++) {
      const id = object[i];
      const row = [timeMs[i] / 1000, id + 1, sizeBytes[id], originTimeMs[id]];
      yield hasClients ? [...row, client[i] + 1] : row;
    }
  }
  return csvChunks([...CSV_COLUMNS, ...(hasClients ? ['client'] : [])], rows());
}

/** Another program's file may have the same layout, but rarely numbers its objects from 1 up. @internal */
export function isExport(start: Buffer, bytes: number): boolean {
  if (isOracleGeneral(start)) {
    return indices(Math.floor(start.length / RECORD_BYTES))
      .map((i) => start.readBigUInt64LE(i * RECORD_BYTES + OFFSETS.id))
      .every((id) => id >= 1 && id <= bytes / RECORD_BYTES);
  }
  const [header = '', ...rows] = start.toString().split('\n').slice(0, -1);
  return (
    header.replace(/,client$/, '') === CSV_COLUMNS.join() &&
    rows.every((row) => /^[-\d.]+,[1-9]\d*,[\d.,]+$/.test(row))
  );
}

export function* asOracleGeneral({ object, timeMs, sizeBytes }: Trace): Iterable<Uint8Array> {
  const tooLarge = sizeBytes.find((size) => size >= 2 ** 32);
  if (tooLarge !== undefined) {
    throw new DataError(
      `oracleGeneral holds sizes below 4 GB, and an object has ${formatBytes(tooLarge)}. ` +
        'Export as csv instead.',
    );
  }
  const next = new Int32Array(object.length);
  const upcoming = new Int32Array(sizeBytes.length).fill(-1);
  for (let i = object.length - 1; i >= 0; i--) {
    next[i] = upcoming[object[i]];
    upcoming[object[i]] = i + 1;
  }
  for (let start = 0; start < object.length; start += RECORDS_A_CHUNK) {
    const end = Math.min(object.length, start + RECORDS_A_CHUNK);
    const chunk = Buffer.alloc((end - start) * RECORD_BYTES);
    for (let i = start, at = 0; i < end; i++, at += RECORD_BYTES) {
      chunk.writeUInt32LE(Math.floor(timeMs[i] / 1000) >>> 0, at + OFFSETS.time);
      chunk.writeUInt32LE(object[i] + 1, at + OFFSETS.id);
      chunk.writeUInt32LE(sizeBytes[object[i]], at + OFFSETS.size);
      chunk.writeBigInt64LE(BigInt(next[i]), at + OFFSETS.next);
    }
    yield chunk;
  }
}
