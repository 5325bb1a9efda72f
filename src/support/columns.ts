// Typed arrays on shared memory, so that threads read one copy.
import { freemem, totalmem } from 'node:os';
import { DataError } from './errors.js';
import { formatBytes } from './units.js';

export type Column = Uint8Array | Uint16Array | Int32Array | Uint32Array | Float64Array;

export interface ColumnType<T extends Column> {
  new (buffer: SharedArrayBuffer, byteOffset: number, length: number): T;
  BYTES_PER_ELEMENT: number;
}

/** The most that Node 20 lets one growable buffer hold. */
const LARGEST_BYTES = 2 ** 32;
export const LONGEST_COLUMN = LARGEST_BYTES / Float64Array.BYTES_PER_ELEMENT;
const SMALL_BYTES = 2 ** 16;
const MEDIUM_BYTES = 2 ** 23;
const SMALLER_TRACE =
  'Replay a share of the objects with --sample 10%, or less time with --from and --until.';

/** Refuses a large allocation that the system could only answer by killing the process. */
export function requireMemory(
  bytes: number,
  wayOut = SMALLER_TRACE,
  availableBytes = availableMemory,
): void {
  if (bytes < MEDIUM_BYTES) return;
  const available = availableBytes();
  if (bytes <= available) return;
  throw new DataError(
    `Out of memory: ${formatBytes(bytes)} more is needed and ${formatBytes(available)} is free. ${wayOut}`,
  );
}

/** Only Linux counts reclaimable memory as free, so elsewhere this is all the memory there is. */
export function availableMemory(): number {
  return process.platform === 'linux' ? Math.min(freemem(), process.availableMemory()) : totalmem();
}

export function sharedColumn<T extends Column>(type: ColumnType<T>, length: number): T {
  const bytes = length * type.BYTES_PER_ELEMENT;
  requireMemory(bytes);
  return new type(new SharedArrayBuffer(bytes), 0, length);
}

export function toShared<T extends Column>(type: ColumnType<T>, values: ArrayLike<number>): T {
  const column = sharedColumn(type, values.length);
  column.set(values);
  return column;
}

/**
 * A view of a column that is at least `length` long. A large column reserves address space and
 * grows in place: doubling by copying would triple the peak memory.
 */
export function grown<T extends Column>(column: T, length: number): T {
  if (column.length >= length) return column;
  const type = column.constructor as ColumnType<T>;
  const width = type.BYTES_PER_ELEMENT;
  if (length * width > LARGEST_BYTES) {
    throw new DataError(
      `The trace has outgrown the limit of ${formatBytes(LARGEST_BYTES)} a column. ` +
        'Replay a share of the objects with --sample 10%, or less time with --from and --until.',
    );
  }
  const ample = Math.min(2 * column.byteLength, column.byteLength + 2 * MEDIUM_BYTES);
  const bytes = Math.min(Math.max(length * width, ample, 256), LARGEST_BYTES);
  requireMemory(bytes - column.byteLength);

  const { buffer } = column;
  if (buffer instanceof SharedArrayBuffer && buffer.growable && bytes <= buffer.maxByteLength) {
    if (bytes > buffer.byteLength) buffer.grow(bytes);
    return new type(buffer, 0, bytes / width);
  }
  const longer = new type(reserve(bytes), 0, bytes / width);
  longer.set(column);
  return longer;
}

function reserve(bytes: number): SharedArrayBuffer {
  if (bytes <= SMALL_BYTES) return new SharedArrayBuffer(bytes);
  try {
    const maxByteLength = bytes <= MEDIUM_BYTES / 4 ? MEDIUM_BYTES / 4 : LARGEST_BYTES;
    return new SharedArrayBuffer(bytes, { maxByteLength });
  } catch {
    // Address space is capped, as under `ulimit -v`.
    return new SharedArrayBuffer(bytes, { maxByteLength: Math.min(2 * bytes, LARGEST_BYTES) });
  }
}

/** A private, longer copy of a column. */
export function resized<T extends Column>(column: T, length: number): T {
  const longer = new (column.constructor as new (length: number) => T)(length);
  longer.set(column);
  return longer;
}

/** A private column of the values at some places. */
export function gathered<T extends Column>(column: T, places: Int32Array): T {
  const values = new (column.constructor as new (length: number) => T)(places.length);
  // Each width has a loop of its own, since one that meets many kinds of array is slow.
  if (column instanceof Float64Array)
    for (let i = 0; i < places.length; i++) values[i] = column[places[i]];
  else if (column.BYTES_PER_ELEMENT === 4)
    for (let i = 0; i < places.length; i++) values[i] = column[places[i]];
  else for (let i = 0; i < places.length; i++) values[i] = column[places[i]];
  return values;
}

/** How often each id from 0 to `ids` − 1 occurs. */
export function occurrences(column: Column, ids: number): Uint32Array {
  const counts = new Uint32Array(ids);
  for (let i = 0; i < column.length; i++) counts[column[i]]++;
  return counts;
}

/** The first index whose value passes a test that all later values pass too, or the length. */
export function firstIndex(column: ArrayLike<number>, passes: (value: number) => boolean): number {
  let low = 0;
  let high = column.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (passes(column[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}

/**
 * A private column, whose memory `release` gives back without waiting for the collector. V8 reads it
 * more slowly than a plain one. Detaching a plain one would slow every column on the thread.
 */
export function scratchColumn(length: number): Int32Array<ArrayBuffer> {
  const bytes = length * Int32Array.BYTES_PER_ELEMENT;
  requireMemory(bytes);
  return new Int32Array(new ArrayBuffer(bytes, { maxByteLength: bytes }), 0, length);
}

export function release({ buffer }: Int32Array<ArrayBuffer>): void {
  buffer.resize(0);
}
