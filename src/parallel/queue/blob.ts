// A blob is large data, named by its hash. It is sent in chunks, because Redis serves one command at
// a time and holds at most 512 MB in a value. Chunks are views of the columns, so nothing is copied.
import { createHash } from 'node:crypto';
import type { Redis } from 'ioredis';
import type { z } from 'zod';
import type { Column } from '../../support/columns.js';
import { bytesOf, fromWire, toWire } from './codec.js';
import { dataKey } from './keys.js';

const CHUNK_BYTES = 2 ** 20;
/** This many chunks are sent or fetched at once, to save round trips. */
export const WINDOW = 8;

export interface Blob {
  hash: string;
  /** The first describes the value, and the rest are its columns' bytes. */
  chunks: Buffer[];
}

export interface BlobKind<T> {
  name: string;
  schema: z.ZodType<T>;
  /** Each task may have its own, so a worker keeps one more for each thread, and reports no fetch. */
  perTask?: boolean;
}

/** Redis has lost a blob, or part of it. */
export class MissingBlob extends Error {}

function chunksOf(header: Buffer, columns: readonly Column[]): Buffer[] {
  const chunks = [header];
  for (const bytes of columns.map(bytesOf)) {
    for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
      chunks.push(bytes.subarray(at, at + CHUNK_BYTES));
    }
  }
  return chunks;
}

export function toBlob(value: unknown): Blob {
  const columns: Column[] = [];
  const chunks = chunksOf(Buffer.from(toWire(value, columns)), columns);
  const hash = createHash('sha256');
  for (const chunk of chunks) hash.update(chunk);
  return { hash: hash.digest('hex'), chunks };
}

export const fieldsOf = ({ hash, chunks }: Blob): string[] => chunks.map((_, i) => `${hash}:${i}`);

/** The value's columns are on shared memory. */
export async function fetchBlob(redis: Redis, submission: string, hash: string): Promise<unknown> {
  const get = async (i: number): Promise<Buffer> => {
    const chunk = await redis.hgetBuffer(dataKey(submission), `${hash}:${i}`);
    if (chunk === null) throw new MissingBlob();
    return chunk;
  };
  const header = await get(0);
  const columns: Column[] = [];
  const value = fromWire(header.toString(), columns);
  const chunks = chunksOf(header, columns);
  // Hashing a few chunks at a time leaves this thread free to renew its locks.
  const found = createHash('sha256').update(header);
  for (let at = 1; at < chunks.length; at += WINDOW) {
    const window = chunks.slice(at, at + WINDOW);
    await Promise.all(window.map(async (chunk, i) => (await get(at + i)).copy(chunk)));
    for (const chunk of window) found.update(chunk);
  }
  if (found.digest('hex') !== hash) throw new Error('its data in Redis does not match its hash');
  return value;
}
