// The blobs that a worker has fetched and checked. It keeps the latest few of each kind.
import type { Redis } from 'ioredis';
import { LRUCache } from 'lru-cache';
import { type BlobKind, fetchBlob } from './blob.js';
import { validated } from './messages.js';

/** With two, batches from two coordinators can alternate without another fetch. */
const KEPT = 2;

export class BlobCache {
  private readonly byKind = new Map<BlobKind<unknown>, LRUCache<string, Promise<unknown>>>();

  constructor(
    private readonly redis: Redis,
    private readonly threads: number,
    private readonly onNotice?: (message: string) => void,
  ) {}

  get<T>(submission: string, kind: BlobKind<T>, hash: string): Promise<T> {
    const max = KEPT + (kind.perTask ? this.threads : 0);
    const recent = this.byKind.get(kind) ?? new LRUCache({ max });
    this.byKind.set(kind, recent);
    const fetch = async (): Promise<T> => {
      try {
        const blob = await fetchBlob(this.redis, submission, hash);
        const value = validated(kind.name, kind.schema, blob);
        if (!kind.perTask) this.onNotice?.(`Fetched the ${kind.name} ${hash.slice(0, 12)}.`);
        return value;
      } catch (error) {
        recent.delete(hash);
        throw error;
      }
    };
    const value = recent.get(hash) ?? fetch();
    recent.set(hash, value);
    return value as Promise<T>;
  }
}
