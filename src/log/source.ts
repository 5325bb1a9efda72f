import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { type FileHandle, open } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import { Worker } from 'node:worker_threads';
import { fileError } from '../support/errors.js';
import type { ByteStream } from './chunks.js';
import { decompress, type Decompressed } from './wrappers/decompress.js';
import { STANDARD_INPUT } from './paths.js';

const CHUNK_BYTES = 2 ** 20;
/** From this size on, hashing a file takes longer than starting a thread for it. */
const WORTH_A_THREAD = 2 ** 26;
const HASH_THREAD = new URL('hash-thread.js', import.meta.url);

export interface Source extends Decompressed {
  /** The size and hash of the file as it lies on disk, once all of it has been read. */
  fingerprint(): Promise<{ bytes: number; sha256: string }>;
}

/** Opens a file or standard input, decompressed, and closes it when `use` ends. */
export async function withSource<T>(
  path: string,
  onBytes: (count: number) => void,
  use: (source: Source) => Promise<T>,
): Promise<T> {
  const finished = new AbortController();
  const hash = createHash('sha256');
  let bytes = 0;
  let file: FileHandle | undefined;
  let stream: Readable | undefined;
  let thread: Worker | undefined;
  async function* counted(): ByteStream {
    for await (const chunk of stream as ByteStream) {
      if (thread === undefined) hash.update(chunk);
      bytes += chunk.length;
      onBytes(chunk.length);
      yield chunk;
    }
  }
  try {
    file = path === STANDARD_INPUT ? undefined : await open(path);
    const size = (await file?.stat())?.size ?? 0;
    if (size >= WORTH_A_THREAD) {
      thread = new Worker(HASH_THREAD, { workerData: { fd: file?.fd, bytes: size }, execArgv: [] });
    }
    const hashed = thread && (once(thread, 'message') as Promise<[string]>);
    // Its failure is met in `fingerprint`, unless reading fails first.
    hashed?.catch(() => undefined);
    // A log may be growing, and both threads must see the same bytes.
    const end = thread && size - 1;
    stream =
      file?.createReadStream({ highWaterMark: CHUNK_BYTES, end, autoClose: false }) ??
      process.stdin;
    return await use({
      ...(await decompress(path, counted(), finished.signal)),
      fingerprint: async () => ({ bytes, sha256: (await hashed)?.[0] ?? hash.digest('hex') }),
    });
  } catch (error) {
    throw fileError(error, 'read', path);
  } finally {
    finished.abort();
    await thread?.terminate();
    stream?.destroy();
    await file?.close();
  }
}
