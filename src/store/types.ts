// What goes into a store and what comes out, in types that need no database driver.
import type { Advice } from '../study/advice/result.js';
import type { CurveResult } from '../study/curve/curve.js';
import type { ReplayResult } from '../run/replay.js';
import type { Table4Result } from '../study/table4/table4.js';

export type Experiment = ReplayResult | Table4Result | CurveResult | Advice;

export interface SaveOptions {
  /** The user's own name for the experiment. */
  label?: string;
}

/** An integer too large for a number stays a bigint, and a blob becomes hexadecimal. */
export type Value = string | number | bigint | null;

export interface Rows {
  /** Distinct: a repeated name gets a number, as in `latency:2`. */
  columns: string[];
  rows: Value[][];
}

/** Rows that may be too many to hold, and that can be read only once. */
export interface RowStream {
  columns: string[];
  rows: Iterable<Value[]>;
}

export interface Reader {
  /** Runs one read-only statement, with a value for each `?`. */
  query(sql: string, ...parameters: Value[]): Rows;
  /** @internal Refuses a database whose results' tables or views were changed. */
  checkReadable(): void;
}
