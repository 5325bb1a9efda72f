import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { type FileHandle, open } from 'node:fs/promises';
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

/** Two buffers take turns: one is filled while the other is used. */
async function* chunksOf(file: FileHandle, mostBytes: number): ByteStream {
  const buffers = [0, 1].map(() => Buffer.allocUnsafeSlow(CHUNK_BYTES));
  const read = async (buffer: Buffer): Promise<Buffer> => {
    const { bytesRead } = await file.read(buffer, 0, Math.min(CHUNK_BYTES, mostBytes));
    mostBytes -= bytesRead;
    return buffer.subarray(0, bytesRead);
  };
  for (let chunk = await read(buffers[0]); chunk.length > 0;) {
    const next = read(buffers.reverse()[0]);
    // Its failure is met below, unless the reader stops first.
    next.catch(() => undefined);
    yield chunk;
    chunk = await next;
  }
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
  let thread: Worker | undefined;
  async function* counted(stream: ByteStream): ByteStream {
    for await (const chunk of stream) {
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
    const stream = file ? chunksOf(file, thread ? size : Infinity) : process.stdin;
    return await use({
      ...(await decompress(path, counted(stream), finished.signal)),
      fingerprint: async () => ({ bytes, sha256: (await hashed)?.[0] ?? hash.digest('hex') }),
    });
  } catch (error) {
    throw fileError(error, 'read', path);
  } finally {
    finished.abort();
    await thread?.terminate();
    if (path === STANDARD_INPUT) process.stdin.destroy();
    await file?.close();
  }
}
