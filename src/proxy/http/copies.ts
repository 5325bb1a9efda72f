// What HTTP knows of each stored copy. Freshness is judged in whole seconds, as in HTTP's dates.
import { resized } from '../../support/columns.js';

// A copy's record.
/** When the origin began to answer. Until then the copy is in flight, and only takes room. */
const READY_MS = 0;
/** When its latest revalidation was answered. Until then it is still stale. */
const VALID_MS = 1;
const EXPIRES_S = 2;
const VERSION = 3;
const RECORD = 4;

/** The version of a copy that the current request has made, until its reply is known. */
const UNDATED = -1;

const field = (copy: number, offset: number): number => (copy << 2) | offset;

export const secondOf = (ms: number): number => Math.floor(ms / 1000);

export class CopyStates {
  nowMs = 0;
  private nowS = 0;
  private records = new Float64Array(0);

  advanceTo(nowMs: number): void {
    this.nowMs = nowMs;
    this.nowS = secondOf(nowMs);
  }

  /** Copies will now be numbered below `limit`. */
  grow(limit: number): void {
    this.records = resized(this.records, RECORD * limit);
  }

  isUndated(copy: number): boolean {
    return this.versionOf(copy) === UNDATED;
  }

  isReady(copy: number): boolean {
    return this.records[field(copy, READY_MS)] <= this.nowMs;
  }

  /** Whether it is fresh now, and `marginS` from now. */
  isFresh(copy: number, marginS: number): boolean {
    return (
      this.records[field(copy, VALID_MS)] <= this.nowMs && this.nowS + marginS < this.expiryOf(copy)
    );
  }

  expiryOf(copy: number): number {
    return this.records[field(copy, EXPIRES_S)];
  }

  versionOf(copy: number): number {
    return this.records[field(copy, VERSION)];
  }

  markUndated(copy: number): void {
    this.arrive(copy, Infinity, -Infinity, UNDATED);
  }

  arrive(copy: number, readyMs: number, expiresS: number, version: number): void {
    this.records[field(copy, READY_MS)] = this.records[field(copy, VALID_MS)] = readyMs;
    this.redate(copy, expiresS, version);
  }

  /** Of revalidations that overlap, the first makes a stale copy valid, and the last dates it. */
  revalidate(copy: number, answeredMs: number, expiresS: number, version: number): void {
    const valid = field(copy, VALID_MS);
    if (this.records[valid] <= this.nowMs && !this.isFresh(copy, 0))
      this.records[valid] = answeredMs;
    this.redate(copy, expiresS, version);
  }

  redate(copy: number, expiresS: number, version: number): void {
    this.records[field(copy, EXPIRES_S)] = expiresS;
    this.records[field(copy, VERSION)] = version;
  }
}
