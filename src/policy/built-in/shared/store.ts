// LRU lists over one physical store. Charges are whole numbers of a unit that divides by every
// possible number of holders, so a split is exact and nothing drifts.
import { CacheGroup, NO_COPY } from '../../../cache/cache-group.js';
import { lru } from '../../../cache/eviction/lru.js';

/** The physical store has two parts: what some list holds, and the orphans. */
const LISTED = 0;
const ORPHANED = 1;

export type ObjectLocation = 'list' | 'store' | 'orphan' | 'nowhere';

function leastCommonMultipleUpTo(last: number): bigint {
  const divisor = (a: bigint, b: bigint): bigint => (b === 0n ? a : divisor(b, a % b));
  let multiple = 1n;
  for (let k = 2n; k <= last; k++) multiple *= k / divisor(multiple, k);
  return multiple;
}

export class SharedStore {
  /** Objects that were taken from every list because an overbooked store was full. */
  forcedEvictions = 0;
  private readonly physical: CacheGroup;
  /** What a byte costs each of k holders. */
  private readonly units: bigint[];
  /** By list, its charge less its allocation. */
  private readonly overflows: bigint[];
  /** The lists whose charge has grown since they were last seen to fit. */
  private readonly grown: number[] = [];

  /** Without `split`, each list pays an object's whole length. */
  constructor(
    readonly lists: CacheGroup,
    private readonly storeBytes: number,
    split: boolean,
  ) {
    const byte = split ? leastCommonMultipleUpTo(lists.caches) : 1n;
    this.units = Array.from({ length: lists.caches + 1 }, (_, k) =>
      k === 0 ? 0n : split ? byte / BigInt(k) : 1n,
    );
    this.overflows = Array.from(lists.capacityBytes, (bytes) => -BigInt(bytes) * byte);
    this.physical = new CacheGroup(Float64Array.of(Infinity, Infinity), lists.sizeBytes, [lru]);
    lists.onLoss((copy) => this.release(copy));
  }

  get listedBytes(): number {
    return this.physical.usedBytes[LISTED];
  }

  get orphanBytes(): number {
    return this.physical.usedBytes[ORPHANED];
  }

  /** Says where the object was, and puts it at the head of the list. */
  request(list: number, object: number): ObjectLocation {
    const { lists, physical } = this;
    this.settle();
    const own = lists.find(list, object);
    const stored = physical.firstCopy(object);
    const isOrphan = stored !== NO_COPY && physical.cacheOf(stored) === ORPHANED;
    if (stored !== NO_COPY) physical.use(stored);
    if (own !== NO_COPY) {
      lists.use(own);
      return 'list';
    }
    // A list's whole allocation must cover an object, since the other holders may let go of it.
    if (lists.sizeBytes[object] <= Math.min(lists.capacityBytes[list], this.storeBytes)) {
      if (isOrphan) physical.evict(stored);
      if (isOrphan || stored === NO_COPY) physical.add(LISTED, object);
      this.recharge(object, list, 1);
      lists.add(list, object);
      this.settle();
    }
    return stored === NO_COPY ? 'nowhere' : isOrphan ? 'orphan' : 'store';
  }

  /** Evicts from the list with the largest overflow until all fit, and then makes the store fit. */
  settle(): void {
    const { lists, physical, overflows, grown } = this;
    while (grown.length > 0) {
      let worst = grown[0];
      for (const list of grown) {
        if (
          overflows[list] > overflows[worst] ||
          (overflows[list] === overflows[worst] && list < worst)
        )
          worst = list;
      }
      if (overflows[worst] > 0n) this.evict(lists.order.victim(worst));
      else grown.length = 0;
    }
    while (this.listedBytes + this.orphanBytes > this.storeBytes) {
      if (this.orphanBytes === 0) {
        const object = physical.objectOf(physical.order.victim(LISTED));
        while (lists.firstCopy(object) !== NO_COPY) this.evict(lists.firstCopy(object));
        this.forcedEvictions++;
      }
      physical.evict(physical.order.victim(ORPHANED));
    }
  }

  private evict(copy: number): void {
    this.release(copy);
    this.lists.evict(copy);
  }

  private release(copy: number): void {
    const { lists, physical } = this;
    const object = lists.objectOf(copy);
    this.recharge(object, lists.cacheOf(copy), -1);
    if (lists.isDuplicate(copy)) return;
    physical.evict(physical.firstCopy(object));
    physical.add(ORPHANED, object);
  }

  /** Called just before a list takes (1) or gives up (-1) an object. */
  private recharge(object: number, list: number, step: 1 | -1): void {
    const { lists, units, overflows, grown } = this;
    const size = BigInt(lists.sizeBytes[object]);
    let holders = 0;
    for (let copy = lists.firstCopy(object); copy !== NO_COPY; copy = lists.nextCopy(copy))
      holders++;
    const [before, after] = [size * units[holders], size * units[holders + step]];
    for (let copy = lists.firstCopy(object); copy !== NO_COPY; copy = lists.nextCopy(copy)) {
      const other = lists.cacheOf(copy);
      if (other === list) continue;
      overflows[other] += after - before;
      if (overflows[other] > 0n) grown.push(other);
    }
    overflows[list] += step === 1 ? after : -before;
    if (step === 1) grown.push(list);
  }
}
