// Only the end of the last file shows that an object never has a size. Its requests were counted
// among the proxy's own hits and misses by then, so they are remembered, to be taken out again.
import type { Entry } from '../../log/entry.js';
import type { Field } from '../../log/record.js';
import { loggedOutcome } from '../../log/results.js';
import { grown, sharedColumn } from '../../support/columns.js';
import { countReply, type ReplyTotals } from '../totals.js';
import type { SourceInfo } from '../trace.js';

/** A reply's URL, result, status and elapsed time. */
const WORDS = 4;

export class UnsizedReplies {
  private length = 0;
  private replies: Uint32Array = sharedColumn(Uint32Array, 0);
  private readonly files: { logged: SourceInfo['logged']; start: number }[] = [];
  private fileHasSizes = false;

  beginFile(logged: SourceInfo['logged'], fields: readonly Field[]): void {
    this.files.push({ logged, start: this.length });
    this.fileHasSizes = fields.includes('size');
  }

  add(url: number, { result, status }: Entry, elapsedMs: number): void {
    if (!this.fileHasSizes) return;
    this.replies = grown(this.replies, this.length + WORDS);
    this.replies.set([url, result, status, elapsedMs], this.length);
    this.length += WORDS;
  }

  /** `largestSize` is by URL. */
  discount(largestSize: Float64Array, totals: ReplyTotals): void {
    this.files.forEach(({ logged, start }, file) => {
      const end = this.files[file + 1]?.start ?? this.length;
      for (let at = start; at < end; at += WORDS) {
        if (largestSize[this.replies[at]] > 0) continue;
        const [, result, status, elapsedMs] = this.replies.subarray(at, at + WORDS);
        logged[loggedOutcome(result)]--;
        countReply(totals, result, status, elapsedMs, -1);
      }
    });
  }
}
