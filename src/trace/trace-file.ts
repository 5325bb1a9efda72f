// A trace on disk, laid out as it is in memory so that loading is one read for each column.
//
//   magic (16 bytes), version (uint32), header length (uint32), header (JSON), the columns,
//   CRC-32 of all that comes before it (uint32). Numbers are little-endian.
//
// Version 2 may add the exchanges' columns, with a CRC-32 of their own so that they can be left unread.
// Version 3 adds a sample's census to the header.
import { type FileHandle, open } from 'node:fs/promises';
import { crc32 } from 'node:zlib';
import type { Logging } from '../log/record.js';
import { type Column, type ColumnType, sharedColumn } from '../support/columns.js';
import { DataError, fileError } from '../support/errors.js';
import type { Names } from '../support/interner.js';
import { fileStart } from '../support/outputs.js';
import { VERSION } from '../support/version.js';
import { exchangeColumns, loggingOf, makeExchanges } from './exchange-columns.js';
import type { Trace, TraceCounts, TraceInput } from './trace.js';

export const TRACE_MAGIC: Uint8Array = Buffer.from('\x89coopcache\r\n\x1a\n\0\0', 'latin1');
const FORMAT_VERSION = 3;
const PREAMBLE_BYTES = TRACE_MAGIC.length + 8;
const CHECKSUM_BYTES = 4;
const PIECE_BYTES = 2 ** 23;

interface NamesShape {
  count: number;
  pageBytes: number[];
}

interface Header {
  writtenBy: string;
  counts: TraceCounts;
  input: TraceInput;
  urls: NamesShape;
  clientNames: NamesShape;
  exchanges?: Logging;
}

export function isTraceFile(path: string): boolean {
  try {
    return fileStart(path, TRACE_MAGIC.length).equals(TRACE_MAGIC);
  } catch (error) {
    throw fileError(error, 'read', path);
  }
}

/** A trace's columns in file order, in the sections that each end with a checksum. */
function sections(trace: Trace): Column[][] {
  const { object, client, source, timeMs, sizeBytes, originTimeMs, url, urls, clientNames } = trace;
  const names = [urls, clientNames].flatMap(({ pageOf, ends, pages }) => [pageOf, ends, ...pages]);
  const first = [object, client, source, timeMs, sizeBytes, originTimeMs, url, ...names];
  return trace.exchanges === undefined ? [first] : [first, exchangeColumns(trace.exchanges)];
}

function* pieces(columns: Column[]): Iterable<Uint8Array> {
  for (const column of columns) {
    for (let at = 0; at < column.byteLength; at += PIECE_BYTES) {
      const length = Math.min(PIECE_BYTES, column.byteLength - at);
      yield new Uint8Array(column.buffer, column.byteOffset + at, length);
    }
  }
}

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(value);
  return bytes;
}

export function* traceFile(trace: Trace): Iterable<Uint8Array> {
  const shape = ({ ends, pages }: Names): NamesShape => ({
    count: ends.length,
    pageBytes: pages.map((page) => page.length),
  });
  const header: Header = {
    writtenBy: VERSION,
    counts: trace.counts,
    input: trace.input,
    urls: shape(trace.urls),
    clientNames: shape(trace.clientNames),
    exchanges: trace.exchanges && loggingOf(trace.exchanges),
  };
  const json = Buffer.from(JSON.stringify(header));
  const start = Buffer.concat([TRACE_MAGIC, uint32(FORMAT_VERSION), uint32(json.length), json]);
  yield start;
  let checksum = crc32(start);
  for (const columns of sections(trace)) {
    for (const piece of pieces(columns)) {
      checksum = crc32(piece, checksum);
      yield piece;
    }
    yield uint32(checksum);
    checksum = 0;
  }
}

/** Thrown with what is wrong; `loadTrace` adds the rest of the message. */
class Damage extends Error {}

export async function loadTrace(path: string, withExchanges = true): Promise<Trace> {
  const file = await open(path);
  try {
    return await readFrom(file, path, withExchanges);
  } catch (error) {
    if (!(error instanceof Damage)) throw fileError(error, 'read', path);
    throw new DataError(`The trace file ${path} is ${error.message}. Ingest the log again.`);
  } finally {
    await file.close();
  }
}

async function readFrom(file: FileHandle, path: string, withExchanges: boolean): Promise<Trace> {
  let left = (await file.stat()).size;
  const claim = (bytes: number): number => {
    if (!Number.isSafeInteger(bytes) || bytes < 0) throw new Damage('corrupt: its header is wrong');
    if ((left -= bytes) < 0) throw new Damage('cut short or corrupt');
    return bytes;
  };
  const fill = async <T extends Uint8Array>(bytes: T): Promise<T> => {
    for (let at = 0; at < bytes.length;) {
      const { bytesRead } = await file.read(bytes, at, bytes.length - at);
      if (bytesRead === 0) throw new Damage('cut short');
      at += bytesRead;
    }
    return bytes;
  };

  const preamble = await fill(Buffer.alloc(claim(PREAMBLE_BYTES)));
  const version = preamble.readUInt32LE(TRACE_MAGIC.length);
  if (version > FORMAT_VERSION) {
    throw new DataError(
      `${path} is a trace file of version ${version}, and this coopcache reads up to version ` +
        `${FORMAT_VERSION}. Upgrade coopcache, or ingest the log again.`,
    );
  }
  const json = await fill(Buffer.alloc(claim(preamble.readUInt32LE(TRACE_MAGIC.length + 4))));
  const trace = allocate(json, claim, withExchanges);
  if (left > 0) throw new Damage('corrupt: it is longer than its header says');

  // Each piece is checked while the next is read.
  let checksum = crc32(json, crc32(preamble));
  const stored = Buffer.alloc(CHECKSUM_BYTES);
  for (const columns of sections(trace)) {
    let previous: Uint8Array | undefined;
    for (const piece of [...pieces(columns), stored]) {
      const reading = fill(piece);
      if (previous !== undefined) checksum = crc32(previous, checksum);
      previous = await reading;
    }
    if (checksum !== stored.readUInt32LE()) throw new Damage('corrupt: its checksum is wrong');
    checksum = 0;
  }
  return trace;
}

/** Empty columns of the lengths that the header gives. `claim` holds them to the file's size. */
function allocate(json: Buffer, claim: (bytes: number) => number, withExchanges: boolean): Trace {
  const column = <T extends Column>(type: ColumnType<T>, length: number): T =>
    sharedColumn(type, claim(length * type.BYTES_PER_ELEMENT) / type.BYTES_PER_ELEMENT);
  const names = ({ count, pageBytes }: NamesShape): Names => ({
    pageOf: column(Uint8Array, count),
    ends: column(Uint32Array, count),
    pages: pageBytes.map((bytes) => column(Uint8Array, bytes)),
  });
  try {
    const {
      counts,
      input,
      urls,
      clientNames,
      exchanges: logging,
    } = JSON.parse(json.toString()) as Header;
    claim(CHECKSUM_BYTES * (logging === undefined ? 1 : 2));
    const exchanges =
      logging &&
      makeExchanges(logging, (type) => {
        if (withExchanges) return column(type, counts.requests);
        claim(counts.requests * type.BYTES_PER_ELEMENT);
        return sharedColumn(type, 0);
      });
    return {
      counts,
      input,
      object: column(Int32Array, counts.requests),
      client: column(Int32Array, counts.requests),
      source: column(Uint16Array, counts.requests),
      timeMs: column(Float64Array, counts.requests),
      sizeBytes: column(Float64Array, counts.objects),
      originTimeMs: column(Uint32Array, counts.objects),
      url: column(Int32Array, counts.objects),
      ...(withExchanges && exchanges && { exchanges }),
      urls: names(urls),
      clientNames: names(clientNames),
    };
  } catch (error) {
    const unreadable = error instanceof SyntaxError || error instanceof TypeError;
    throw unreadable ? new Damage('corrupt: its header cannot be read') : error;
  }
}
