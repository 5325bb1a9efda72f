// Only the end of the last file shows that an object never has a size. Its requests were counted
// among the proxy's own hits and misses by then, so they are remembered, to be taken out again.
import { LOCAL_HIT, SIBLING_HIT } from '../../log/entry.js';
import type { Field } from '../../log/record.js';
import { grown, sharedColumn } from '../../support/columns.js';
import type { SourceInfo } from '../trace.js';

export class UnsizedReplies {
  private length = 0;
  private url: Int32Array = sharedColumn(Int32Array, 0);
  private flags: Uint8Array = sharedColumn(Uint8Array, 0);
  private readonly files: { logged: SourceInfo['logged']; start: number }[] = [];
  private fileHasSizes = false;

  beginFile(logged: SourceInfo['logged'], fields: readonly Field[]): void {
    this.files.push({ logged, start: this.length });
    this.fileHasSizes = fields.includes('size');
  }

  add(url: number, flags: number): void {
    if (!this.fileHasSizes) return;
    this.url = grown(this.url, this.length + 1);
    this.flags = grown(this.flags, this.length + 1);
    this.url[this.length] = url;
    this.flags[this.length++] = flags;
  }

  /** `largestSize` is by URL. */
  discount(largestSize: Float64Array): void {
    this.files.forEach(({ logged, start }, file) => {
      const end = this.files[file + 1]?.start ?? this.length;
      for (let i = start; i < end; i++) {
        if (largestSize[this.url[i]] > 0) continue;
        const flags = this.flags[i];
        logged[flags & SIBLING_HIT ? 'sibling' : flags & LOCAL_HIT ? 'local' : 'miss']--;
      }
    });
  }
}
