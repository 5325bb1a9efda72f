// What HTTP knows of each stored copy.
import { resized } from '../../support/columns.js';
import type { Removals } from './removals.js';
import type { ProxyRules } from './rules.js';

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

/** A time on the clock by which a program judges freshness. */
export const inSeconds = ({ wholeSeconds }: ProxyRules, ms: number): number =>
  wholeSeconds ? secondOf(ms) : ms / 1000;

export class CopyStates {
  nowMs = 0;
  private nowS = 0;
  private records = new Float64Array(0);

  constructor(
    private readonly rules: ProxyRules,
    private readonly removals?: Removals,
  ) {}

  advanceTo(nowMs: number): void {
    this.nowMs = nowMs;
    this.nowS = inSeconds(this.rules, nowMs);
    this.removals?.advanceTo(this.nowS);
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

  /** A copy from the origin serves those requests too that come early and wait for it. */
  fetch(copy: number, answeredMs: number, expiresS: number, version: number): void {
    this.arrive(copy, Math.max(this.nowMs, answeredMs - this.rules.waitMs), expiresS, version);
  }

  /**
   * Of revalidations that overlap, the first makes a stale copy valid, and the last dates it. Under
   * grace the copy serves meanwhile, and no second one starts.
   */
  revalidate(copy: number, answeredMs: number, expiresS: number, version: number): void {
    const valid = field(copy, VALID_MS);
    if (
      this.rules.graceS === undefined &&
      this.records[valid] <= this.nowMs &&
      !this.isFresh(copy, 0)
    )
      this.records[valid] = answeredMs;
    this.redate(copy, expiresS, version);
  }

  redate(copy: number, expiresS: number, version: number): void {
    this.records[field(copy, EXPIRES_S)] = expiresS;
    this.records[field(copy, VERSION)] = version;
    this.removals?.dated(copy, expiresS);
  }
}
