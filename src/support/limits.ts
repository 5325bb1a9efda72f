// The largest jobs that are accepted. docs/performance.md lists every entry, and a test compares the two.
import { getHeapStatistics } from 'node:v8';
import { UsageError } from './errors.js';
import { formatCount } from './text.js';
import { formatBytes, MB } from './units.js';

export const LIMITS = {
  rangeValues: 100_000,
  listValues: 250_000,
  runs: 100_000,
  results: 10_000_000,
  seeds: 10_000,
  threads: 1024,
  files: 65_535,
  /** A cache's number is held in 16 bits. */
  caches: 65_535,
  intervals: 10_000,
  rankedObjects: 1_000_000,
  distanceClasses: 2 ** 22,
  treeLevels: 64,
  sharedLists: 2000,
  ringPoints: 50_000_000,
  bloomBits: 2 ** 31,
  /** Siblings each list all the others, so their configurations grow with the square of this. */
  adviceCaches: 250,

  tables: 10_000,
  gridSteps: 10_000,
  starts: 1000,
  walks: 50_000,
  exhaustiveVectors: 10_000_000_000_000,

  logRequests: 2 ** 31,
  traceRequests: 200_000_000,
  workloadObjects: 100_000_000,
  workloadPairs: 1_000_000_000_000,
  workloadWeights: 1_000_000_000,
  /** They are held in one array, which V8 cannot grow much further. */
  agePairs: 110_000_000,

  modelObjects: 1_000_000_000,
  objectsWithLengths: 100_000_000,
  geometricObjects: 1_000_000,
  modelCaches: 32,
  modelLevels: 16,
  modelFanout: 1000,
  curvePoints: 1001,
  browserSize: 10_000_000,
  browserClients: 1_000_000_000,
  checks: 10_000,
  /** The generator keeps a number for each object, and for the age process one for each client too. */
  checkedObjects: 20_000_000,

  /** A table, and the JSON of a user's query, are held in memory until they are whole. */
  tableRows: 20_000,
  tableBytes: 8 * MB,
  jsonRows: 250_000,
  jsonBytes: 128 * MB,
  /** In any format. Several rows are on their way to the output at once. */
  rowBytes: 4 * MB,
  /** A table breaks a value into lines, and this much already makes hundreds. */
  tableValueBytes: 2 ** 16,
} as const;

/** A job that is too large to start. */
export class LimitError extends UsageError {}

/** `describe` says what was counted, given the count as text. */
export function requireWithin(
  limit: keyof typeof LIMITS,
  count: number,
  describe: (count: string) => string,
  wayOut: string,
): void {
  if (count <= LIMITS[limit]) return;
  const text = Number.isSafeInteger(count) ? formatCount(count) : `more than ${formatCount(1e15)}`;
  throw new LimitError(`${describe(text)}; the limit is ${formatCount(LIMITS[limit])}. ${wayOut}`);
}

/** V8's limit includes 48 MB for new objects, and the program itself takes up to 16 MB. */
const RESERVED_BYTES = 64 * MB;
/** V8 gives up when it keeps finding the heap fuller than this. */
const USABLE_SHARE = 0.8;

/** Refuses work that would overflow this thread's heap, which ends the process without a message. */
export function requireHeap(bytes: number, work: string, wayOut: string): void {
  const heapBytes = getHeapStatistics().heap_size_limit;
  const room = USABLE_SHARE * Math.max(heapBytes - RESERVED_BYTES, heapBytes / 16);
  if (bytes <= room) return;
  // A search that is stopped on its way needs more than it has so far, so the heap at least doubles.
  const enough = Math.max(bytes / USABLE_SHARE + RESERVED_BYTES, 2 * heapBytes);
  const enoughMb = 64 * Math.ceil(enough / MB / 64);
  throw new LimitError(
    `${work} would take about ${formatBytes(bytes)} of memory, and Node's heap has room for ` +
      `${formatBytes(room)}. ${wayOut} Or, if the machine has the memory, set ` +
      `NODE_OPTIONS=--max-old-space-size=${enoughMb}.`,
  );
}
