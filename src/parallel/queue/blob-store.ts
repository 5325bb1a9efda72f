// The blobs that a coordinator keeps in Redis, for as long as some task needs them.
import type { Redis } from 'ioredis';
import { type Blob, fieldsOf, WINDOW } from './blob.js';
import { dataKey, SUBMISSION_TTL_MS } from './keys.js';

export class BlobStore {
  private readonly uploads = new Map<string, { blob: Blob; sent: Promise<void>; ended: boolean }>();

  constructor(
    private readonly redis: Redis,
    private readonly submission: string,
    private readonly signal: AbortSignal,
  ) {}

  /** With `recheck`, a blob that was sent before is looked for, and sent again if it is gone. */
  put(blob: Blob, recheck = false): Promise<void> {
    const known = this.uploads.get(blob.hash);
    if (known !== undefined && !(recheck && known.ended)) return known.sent;
    const sent: Promise<void> = this.sendMissingChunks(blob).finally(() => (upload.ended = true));
    const upload = { blob, sent, ended: false };
    this.uploads.set(blob.hash, upload);
    return sent;
  }

  private async sendMissingChunks(blob: Blob): Promise<void> {
    const { redis, signal } = this;
    const key = dataKey(this.submission);
    const fields = fieldsOf(blob);
    const put = async (field: string, chunk: Buffer): Promise<void> => {
      if (await redis.hexists(key, field)) return;
      signal.throwIfAborted();
      await Promise.all([redis.hset(key, field, chunk), redis.pexpire(key, SUBMISSION_TTL_MS)]);
    };
    for (let at = 0; at < fields.length; at += WINDOW) {
      await Promise.all(fields.slice(at, at + WINDOW).map((f, i) => put(f, blob.chunks[at + i])));
    }
  }

  /** Each task may have a blob of its own, and together they could fill Redis. */
  async dropUnless(isNeeded: (blob: Blob) => boolean): Promise<void> {
    const unused = [...this.uploads.values()].filter(({ blob }) => !isNeeded(blob));
    for (const { blob } of unused) this.uploads.delete(blob.hash);
    await Promise.all(
      unused.map(({ blob }) => this.redis.hdel(dataKey(this.submission), ...fieldsOf(blob))),
    );
  }
}
