// Large data, named by its hash and sent in chunks: Redis serves one command at a time, and holds
// at most 512 MB in a value. Chunks are views of the columns, so neither end needs a second copy.
import { createHash } from 'node:crypto';
import type { Redis } from 'ioredis';
import type { Column } from '../../support/columns.js';
import { bytesOf, fromWire, toWire } from './codec.js';
import { dataKey, CAMPAIGN_MS } from './keys.js';

const CHUNK_BYTES = 2 ** 20;
/** As many chunks are on their way at once, which hides the round trips. */
const WINDOW = 8;

export interface Parcel {
  hash: string;
  /** The first describes the value, and the rest are its columns' bytes. */
  chunks: Buffer[];
}

/** Redis has lost a parcel, or part of it. */
export class MissingParcel extends Error {}

function chunksOf(outline: Buffer, columns: readonly Column[]): Buffer[] {
  const chunks = [outline];
  for (const bytes of columns.map(bytesOf)) {
    for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
      chunks.push(bytes.subarray(at, at + CHUNK_BYTES));
    }
  }
  return chunks;
}

export function toParcel(value: unknown): Parcel {
  const columns: Column[] = [];
  const chunks = chunksOf(Buffer.from(toWire(value, columns)), columns);
  const hash = createHash('sha256');
  for (const chunk of chunks) hash.update(chunk);
  return { hash: hash.digest('hex'), chunks };
}

export function fieldsOf({ hash, chunks }: Parcel): string[] {
  return chunks.map((_, i) => `${hash}:${i}`);
}

/** Sends the chunks that Redis lacks. */
export async function putParcel(
  redis: Redis,
  campaign: string,
  parcel: Parcel,
  signal: AbortSignal,
): Promise<void> {
  const key = dataKey(campaign);
  const fields = fieldsOf(parcel);
  const put = async (field: string, chunk: Buffer): Promise<void> => {
    if (await redis.hexists(key, field)) return;
    signal.throwIfAborted();
    await Promise.all([redis.hset(key, field, chunk), redis.pexpire(key, CAMPAIGN_MS)]);
  };
  for (let at = 0; at < fields.length; at += WINDOW) {
    await Promise.all(fields.slice(at, at + WINDOW).map((f, i) => put(f, parcel.chunks[at + i])));
  }
}

/** The value's columns are on shared memory. */
export async function fetchParcel(redis: Redis, campaign: string, hash: string): Promise<unknown> {
  const get = async (i: number): Promise<Buffer> => {
    const chunk = await redis.hgetBuffer(dataKey(campaign), `${hash}:${i}`);
    if (chunk === null) throw new MissingParcel();
    return chunk;
  };
  const outline = await get(0);
  const columns: Column[] = [];
  const value = fromWire(outline.toString(), columns);
  const chunks = chunksOf(outline, columns);
  // Hashing as they come keeps this thread free to renew its locks.
  const found = createHash('sha256').update(outline);
  for (let at = 1; at < chunks.length; at += WINDOW) {
    const window = chunks.slice(at, at + WINDOW);
    await Promise.all(window.map(async (chunk, i) => (await get(at + i)).copy(chunk)));
    for (const chunk of window) found.update(chunk);
  }
  if (found.digest('hex') !== hash) throw new Error('its data in Redis does not match its hash');
  return value;
}
