import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { fileError } from '../support/errors.js';
import type { ByteStream } from './chunks.js';
import { decompress, type Decompressed } from './decompress.js';
import { STANDARD_INPUT } from './paths.js';

const CHUNK_BYTES = 2 ** 20;

export interface Source extends Decompressed {
  /** The size and hash of the file as it lies on disk, once all of it has been read. */
  fingerprint(): { bytes: number; sha256: string };
}

/** Opens a file or standard input, decompressed, and closes it when `use` ends. */
export async function withSource<T>(
  path: string,
  onBytes: (count: number) => void,
  use: (source: Source) => Promise<T>,
): Promise<T> {
  const stream =
    path === STANDARD_INPUT
      ? process.stdin
      : createReadStream(path, { highWaterMark: CHUNK_BYTES });
  const finished = new AbortController();
  const hash = createHash('sha256');
  let bytes = 0;
  async function* hashed(): ByteStream {
    for await (const chunk of stream as ByteStream) {
      hash.update(chunk);
      bytes += chunk.length;
      onBytes(chunk.length);
      yield chunk;
    }
  }
  try {
    const decompressed = await decompress(path, hashed(), finished.signal);
    return await use({
      ...decompressed,
      fingerprint: () => ({ bytes, sha256: hash.digest('hex') }),
    });
  } catch (error) {
    throw fileError(error, 'read', path);
  } finally {
    finished.abort();
    stream.destroy();
  }
}
