// The parcels that a coordinator keeps in Redis, for as long as some task needs them.
import type { Redis } from 'ioredis';
import { dataKey } from './keys.js';
import { fieldsOf, type Parcel, putParcel } from './parcel.js';

interface Stocked {
  parcel: Parcel;
  upload: Promise<void>;
  uploaded: boolean;
}

export class Depot {
  private readonly stock = new Map<string, Stocked>();

  constructor(
    private readonly redis: Redis,
    private readonly campaign: string,
    private readonly signal: AbortSignal,
  ) {}

  /** With `inDoubt`, a parcel that was sent before is looked for, and sent again if it is gone. */
  provide(parcel: Parcel, inDoubt: boolean): Promise<void> {
    const known = this.stock.get(parcel.hash);
    if (known !== undefined && !(inDoubt && known.uploaded)) return known.upload;
    const upload = putParcel(this.redis, this.campaign, parcel, this.signal);
    const stocked: Stocked = {
      parcel,
      upload: upload.finally(() => (stocked.uploaded = true)),
      uploaded: false,
    };
    this.stock.set(parcel.hash, stocked);
    return stocked.upload;
  }

  /** A sweep has a layout for each seed and size, and together they could fill Redis. */
  async dropUnless(isNeeded: (parcel: Parcel) => boolean): Promise<void> {
    const unused = [...this.stock.values()].filter(({ parcel }) => !isNeeded(parcel));
    for (const { parcel } of unused) this.stock.delete(parcel.hash);
    await Promise.all(
      unused.map(({ parcel }) => this.redis.hdel(dataKey(this.campaign), ...fieldsOf(parcel))),
    );
  }
}
