// Under grace, a copy leaves its cache when the grace ends, and so frees its room unasked.
import type { CacheGroup } from '../../cache/cache-group.js';
import type { CopyObserver } from '../../cache/eviction/rule.js';
import { Heaps } from '../../support/heaps.js';

const ALL_CACHES = 0;

export class Removals implements CopyObserver {
  private readonly byEnd = new Heaps(1);
  private copies = 0;

  constructor(
    private readonly group: CacheGroup,
    private readonly graceS: number,
  ) {
    group.observe(this);
  }

  grow(limit: number): void {
    this.byEnd.grow(limit);
  }

  added(_: number, copy: number): void {
    this.copies++;
    this.byEnd.add(ALL_CACHES, copy, Infinity);
  }

  removed(_: number, copy: number): void {
    this.copies--;
    this.byEnd.remove(ALL_CACHES, copy);
  }

  dated(copy: number, expiresS: number): void {
    this.byEnd.update(ALL_CACHES, copy, expiresS + this.graceS);
  }

  advanceTo(nowS: number): void {
    const { byEnd } = this;
    while (this.copies > 0 && byEnd.keyOf(byEnd.least(ALL_CACHES)) <= nowS)
      this.group.lose(byEnd.least(ALL_CACHES));
  }
}
