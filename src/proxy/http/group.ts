// The caches as a policy sees them under HTTP's rules: without the hidden copies, and unable to
// store what HTTP forbids. Hidden copies still take room, and still count as duplicates.
import { type CacheGroup, NO_COPY } from '../../cache/cache-group.js';
import type { CopyObserver, EvictionOrder } from '../../cache/eviction/rule.js';
import type { Transaction } from './transaction.js';

/** It holds nothing itself, so it has a group's public members only. */
export class HttpGroup implements Pick<CacheGroup, keyof CacheGroup> {
  readonly caches: number;
  readonly capacityBytes: Float64Array;
  readonly sizeBytes: Float64Array;
  readonly seed: number;
  readonly usedBytes: Float64Array;
  readonly evictions: Float64Array;

  /** `order` is the group's own, from before any observer. */
  constructor(
    private readonly group: CacheGroup,
    public order: EvictionOrder,
    private readonly transaction: Transaction,
  ) {
    this.caches = group.caches;
    this.capacityBytes = group.capacityBytes;
    this.sizeBytes = group.sizeBytes;
    this.seed = group.seed;
    this.usedBytes = group.usedBytes;
    this.evictions = group.evictions;
  }

  firstCopy(object: number): number {
    return this.shownFrom(this.group.firstCopy(object));
  }

  nextCopy(copy: number): number {
    return this.shownFrom(this.group.nextCopy(copy));
  }

  find(cache: number, object: number): number {
    const copy = this.group.find(cache, object);
    return this.isHidden(copy) ? NO_COPY : copy;
  }

  *allCopies(): Iterable<number> {
    for (const copy of this.group.allCopies()) if (!this.isHidden(copy)) yield copy;
  }

  store(cache: number, object: number): void {
    this.transaction.store(cache, object);
  }

  add(cache: number, object: number): number {
    return this.transaction.mayAdd(cache, object) ? this.group.add(cache, object) : NO_COPY;
  }

  evict(copy: number): void {
    this.transaction.evict(copy);
  }

  cacheOf(copy: number): number {
    return this.group.cacheOf(copy);
  }

  objectOf(copy: number): number {
    return this.group.objectOf(copy);
  }

  isHeld(copy: number): boolean {
    return this.group.isHeld(copy);
  }

  isDuplicate(copy: number): boolean {
    return this.group.isDuplicate(copy);
  }

  use(copy: number): void {
    this.group.use(copy);
  }

  queried(copy: number): void {
    this.group.queried(copy);
  }

  lose(copy: number): void {
    this.group.lose(copy);
  }

  onLoss(listener: (copy: number) => void): void {
    this.group.onLoss(listener);
  }

  observe(observer: CopyObserver): void {
    this.group.observe(observer);
  }

  holdings(objectBytes: Float64Array): ReturnType<CacheGroup['holdings']> {
    return this.group.holdings(objectBytes);
  }

  private isHidden(copy: number): boolean {
    const { transaction } = this;
    return (
      copy !== NO_COPY &&
      this.group.objectOf(copy) === transaction.object &&
      transaction.hides(copy)
    );
  }

  private shownFrom(copy: number): number {
    while (this.isHidden(copy)) copy = this.group.nextCopy(copy);
    return copy;
  }
}
