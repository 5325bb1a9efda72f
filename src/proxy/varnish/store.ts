// Varnish's `malloc` store. It makes room as each object arrives, and leaves a copy that was moved
// lately where it is in the order.
import { CacheGroup } from '../../cache/cache-group.js';
import { observed } from '../../cache/compose.js';
import type { EvictionRule } from '../../cache/eviction/rule.js';
import { bytesStorage, type StorageContext, type StorageModel } from '../../cache/storage.js';
import { resized } from '../../support/columns.js';
import type { Clock } from '../../trace/clock.js';
import { USUAL_HEADER_BYTES } from '../learn/reading.js';

/** The default of `lru_interval`. */
const LRU_INTERVAL_MS = 2000;

class VarnishStore extends CacheGroup {
  private readonly clock: Clock;
  /** In a log without times, every use counts. */
  private readonly timed: boolean;
  /** By copy. */
  private movedMs = new Float64Array(0);

  constructor(
    capacityBytes: Float64Array,
    sizeBytes: Float64Array,
    rules: readonly EvictionRule[],
    seed: number,
    { clock, trace }: StorageContext,
  ) {
    super(capacityBytes, sizeBytes, rules, seed);
    this.clock = clock;
    this.timed = trace.input.fields.includes('time');
    if (this.timed) clock.require('--storage varnish');
    this.order = observed(this.order, {
      grow: (limit) => void (this.movedMs = resized(this.movedMs, limit)),
      added: (_, copy) => void (this.movedMs[copy] = clock.nowMs),
      removed: () => undefined,
    });
  }

  override use(copy: number): void {
    const { nowMs } = this.clock;
    if (this.timed && nowMs - this.movedMs[copy] < LRU_INTERVAL_MS) return;
    this.movedMs[copy] = nowMs;
    super.use(copy);
  }
}

/** The reply's headers are stored with the body. */
const malloc: StorageModel = { ...bytesStorage, extraBytes: USUAL_HEADER_BYTES };

export const varnishStore: StorageModel = { ...malloc, Group: VarnishStore, plain: malloc };
