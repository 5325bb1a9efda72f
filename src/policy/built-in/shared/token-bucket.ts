// A token bucket on trace time, where a token is a byte.

export class TokenBucket {
  /** It is negative while requests wait. */
  private tokens: number;
  private latestMs = -Infinity;
  /** When each waiting request will leave, from `head` on. */
  private leaving: number[] = [];
  private head = 0;

  constructor(
    private readonly bytesPerSecond: number,
    private readonly burstBytes: number,
    private readonly queues: boolean,
  ) {
    this.tokens = burstBytes;
  }

  /** The requests that were waiting just after the latest arrival. */
  get queueLength(): number {
    return this.leaving.length - this.head;
  }

  /** How long a request waits, in milliseconds, or Infinity if it is blocked. */
  take(bytes: number, nowMs: number): number {
    this.tokens = Math.min(
      this.burstBytes,
      this.tokens + ((nowMs - this.latestMs) * this.bytesPerSecond) / 1000,
    );
    this.latestMs = nowMs;
    while (this.head < this.leaving.length && this.leaving[this.head] <= nowMs) this.head++;
    if (this.head > this.queueLength + 64)
      [this.leaving, this.head] = [this.leaving.slice(this.head), 0];

    if (this.tokens < bytes && !this.queues) return Infinity;
    this.tokens -= bytes;
    if (this.tokens >= 0) return 0;
    const waitMs = (-1000 * this.tokens) / this.bytesPerSecond;
    this.leaving.push(nowMs + waitMs);
    return waitMs;
  }
}
