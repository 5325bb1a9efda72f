import type { FormatOptions } from '../log/format.js';
import type { Field } from '../log/record.js';
import { UsageError } from '../support/errors.js';
import { nameAt, type Names } from '../support/interner.js';
import { fromByteString } from '../support/text.js';
import type { Census } from './census.js';
import type { SkipReason } from './filter.js';
import type { Exchanges } from './exchanges.js';
import type { HttpColumns } from './http.js';
import type { TraceRules } from './rules.js';
import type { ReplyTotals } from './totals.js';

/** One input file. */
export interface SourceInfo {
  path: string;
  format: string;
  /** What lay around the format: compression, an encoding, a syslog prefix. */
  wrappers: string[];
  columns?: string;
  bytes: number;
  sha256: string;
  /** The outcomes that the proxy logged for the kept requests. */
  logged: { local: number; sibling: number; miss: number };
  /** The first line of each client that `--peer` matched, which names it without its address. */
  peerLines: number[];
  /** For a synthetic log that was never kept, the workload (`generate`) and its options. */
  generated?: Record<string, string | number | boolean>;
}

/** Lines = requests + malformed + all that were skipped. */
export interface TraceCounts {
  lines: number;
  requests: number;
  objects: number;
  clients: number;
  malformed: number;
  skipped: Partial<Record<SkipReason, number>>;
}

/** Where a trace came from, and what was left out of it. */
export interface TraceInput {
  files: SourceInfo[];
  /** The fields that every file has. */
  fields: Field[];
  rules: TraceRules;
  /** The options that were given on how to read the lines. */
  formatOptions: FormatOptions & { maxMalformed?: number };
  /** Bytes as logged, which are not the objects' sizes. */
  keptBytes: number;
  skippedBytes: Partial<Record<SkipReason, number>>;
  warnings: string[];
  /** @internal Missing if a trace file of version 1 was read. */
  totals?: ReplyTotals;
  /** @internal Only in a sample, and missing if a trace file from before version 3 was read. */
  census?: Census;
}

/** The requests of a log in replay order, as columns on shared memory. Ids count from 0. */
export interface Trace {
  readonly counts: TraceCounts;
  readonly input: TraceInput;

  // By request
  readonly object: Int32Array;
  /** Clients are numbered in order of their first request. */
  readonly client: Int32Array;
  readonly source: Uint16Array;
  readonly timeMs: Float64Array;

  // By object
  readonly sizeBytes: Float64Array;
  /** Whole milliseconds, so that every sum of them is exact in any order. */
  readonly originTimeMs: Uint32Array;
  /** @internal An index into `urls`; the versions of one URL share it. */
  readonly url: Int32Array;

  /** @internal Missing if the trace was read without them, or from a trace file of version 1. */
  readonly exchanges?: Exchanges;
  /** @internal Only in a trace that was prepared for a replay under `--proxy`. */
  readonly http?: HttpColumns;

  /** @internal */
  readonly urls: Names;
  /** @internal */
  readonly clientNames: Names;
}

/** Without them, every origin time is 1, and milliseconds mean nothing. */
export function hasOriginTimes({ input }: Trace): boolean {
  return input.fields.includes('elapsed') || typeof input.rules.originTime === 'object';
}

export function objectUrl(trace: Trace, object: number): string {
  if (trace.url[object] === undefined) throw new UsageError(`The trace has no object ${object}.`);
  return fromByteString(nameAt(trace.urls, trace.url[object]));
}

/** A client's address, or under `user: 'login'` its login name. */
export function clientName(trace: Trace, client: number): string {
  if (trace.clientNames.ends[client] === undefined)
    throw new UsageError(`The trace has no client ${client}.`);
  return fromByteString(nameAt(trace.clientNames, client));
}

/** How a synthetic log was made, apart from its workload and length: `skew 0.9`. */
export function generatorNotes(generated: object = {}): string[] {
  return Object.entries(generated)
    .filter(([key, value]) => key !== 'generate' && key !== 'requests' && value !== undefined)
    .map(([key, value]) => (value === true ? key : `${key} ${value}`));
}
