// The most requested URLs of a whole log, found in fixed memory while only a sample of it is kept.
// A few of them decide a log's figures, and a sample mostly lacks those. The same goes for a few huge
// or slow replies, so the lines' bytes and times are added up too.
import { sum } from '../support/collections.js';

/** Totals of a measure, by the number of binary digits in each line's amount. */
export type Totals = Record<'sampled' | 'left', number[]>;

/** By URL, the most requested first. A URL is known only by its hash. */
export interface Census {
  hash: number[];
  /** It may lack a URL's first few requests. */
  requests: number[];
  largestMs: number[];
  largestBytes: number[];
  /** Of all lines. */
  totals: Record<'ms' | 'bytes', Totals>;
}

const SLOTS = 2 ** 17;
const MOST_URLS = 2 ** 14;
const LEAST_REQUESTS = 4;

// A slot's record
const HASH = 0;
const VOTES = 1;
const REQUESTS = 2;
const MS = 3;
const BYTES = 4;
const RECORD = 5;

const digitsOf = (amount: number): number => (amount < 2 ** 31 ? 32 - Math.clz32(amount) : 32);
const noTotals = (): Totals => ({
  sampled: Array<number>(33).fill(0),
  left: Array<number>(33).fill(0),
});

/** The total of the lines left out whose amounts are at least twice any in the sample. */
export function beyondSample({ sampled, left }: Totals): number {
  const largest = sampled.findLastIndex((total) => total > 0);
  return sum(left.slice(largest + 2));
}

/** Each slot holds a majority vote (Boyer and Moore, 1991) among the URLs that share it. */
export class CensusTaker {
  private readonly slots = new Float64Array(RECORD * SLOTS);
  private readonly totals = { ms: noTotals(), bytes: noTotals() };

  count(hash: number, elapsedMs: number, sizeBytes: number, isSampled: boolean): void {
    const { ms, bytes } = this.totals;
    (isSampled ? ms.sampled : ms.left)[digitsOf(elapsedMs)] += elapsedMs;
    (isSampled ? bytes.sampled : bytes.left)[digitsOf(sizeBytes)] += sizeBytes;
    this.vote(hash, elapsedMs, sizeBytes, 1);
  }

  private vote(hash: number, elapsedMs: number, sizeBytes: number, requests: number): void {
    const { slots } = this;
    // A sample is chosen by the hash's upper bits, so it has no bearing on which URLs meet.
    const at = RECORD * (hash & (SLOTS - 1));
    if (slots[at + HASH] !== hash) {
      if ((slots[at + VOTES] -= requests) > 0) return;
      slots[at + HASH] = hash;
      slots[at + VOTES] = slots[at + REQUESTS] = slots[at + MS] = slots[at + BYTES] = 0;
    }
    slots[at + VOTES] += requests;
    slots[at + REQUESTS] += requests;
    if (elapsedMs > slots[at + MS]) slots[at + MS] = elapsedMs;
    if (sizeBytes > slots[at + BYTES]) slots[at + BYTES] = sizeBytes;
  }

  absorb({ hash, requests, largestMs, largestBytes, totals }: Census): void {
    hash.forEach((each, i) => this.vote(each, largestMs[i], largestBytes[i], requests[i]));
    for (const measure of ['ms', 'bytes'] as const) {
      for (const part of ['sampled', 'left'] as const)
        totals[measure][part].forEach((total, i) => (this.totals[measure][part][i] += total));
    }
  }

  finish(): Census {
    const { slots } = this;
    const found = [];
    for (let at = 0; at < slots.length; at += RECORD)
      if (slots[at + REQUESTS] >= LEAST_REQUESTS) found.push(at);
    const most = found
      .sort((a, b) => slots[b + REQUESTS] - slots[a + REQUESTS])
      .slice(0, MOST_URLS);
    const [hash, requests, largestMs, largestBytes] = [HASH, REQUESTS, MS, BYTES].map((field) =>
      most.map((at) => slots[at + field]),
    );
    return { hash, requests, largestMs, largestBytes, totals: this.totals };
  }
}
