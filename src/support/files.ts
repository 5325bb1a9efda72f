// Writing a file whole or not at all, by way of a temporary file beside it.
import { randomBytes } from 'node:crypto';
import { statSync, unlinkSync } from 'node:fs';
import { type FileHandle, open, realpath, rename, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { isatty } from 'node:tty';
import { fileError } from './errors.js';
import { refuseDatabase } from './outputs.js';
import { whileTemporary } from './temporary.js';
import { terminalSafe } from './text.js';

export type Chunks = Iterable<Uint8Array | string> | AsyncIterable<Uint8Array | string>;

export interface WriteOptions {
  signal?: AbortSignal;
  /**
   * Making a chunk may keep the thread busy for long, as a query does, and a signal handler would
   * then keep Ctrl-C waiting. Such chunks are gathered in a file without a name, which needs no
   * handler to remove it, and copied from there.
   */
  mayBlock?: boolean;
}

/** The leading dot keeps it out of a shell's globs. */
const temporaryBeside = (path: string): string =>
  join(dirname(path), `.coopcache-${randomBytes(4).toString('hex')}.${process.pid}.tmp`);

/** Release 0.1 ended its temporary files' names in the same way. */
export const isTemporaryName = (path: string): boolean => /\.\d+\.tmp$/.test(path);

export async function* forTerminal(chunks: Chunks): AsyncIterable<string> {
  const decoder = new TextDecoder();
  for await (const chunk of chunks) {
    yield terminalSafe(typeof chunk === 'string' ? chunk : decoder.decode(chunk, { stream: true }));
  }
}

async function withFile(
  opening: Promise<FileHandle>,
  use: (file: FileHandle) => Promise<void>,
): Promise<void> {
  const file = await opening;
  await use(file).finally(() => file.close());
}

async function replace(target: string, chunks: Chunks, signal?: AbortSignal): Promise<void> {
  const temporary = temporaryBeside(target);
  const mode = statSync(target, { throwIfNoEntry: false })?.mode;
  await whileTemporary(temporary, async () => {
    await withFile(open(temporary, 'wx', mode), async (file) => {
      await writeFile(file, chunks, { signal });
      await file.sync();
    });
    // A database may have been made there since the output was checked.
    refuseDatabase(target);
    await rename(temporary, target);
  });
}

/** After a failure, whatever was at `path` is still there. `checkOutput` comes before the work. */
export async function writeAtomically(
  path: string,
  chunks: Chunks,
  { signal, mayBlock = false }: WriteOptions = {},
): Promise<void> {
  try {
    // A device or a pipe is written to, never replaced.
    if (statSync(path, { throwIfNoEntry: false })?.isFile() === false) {
      return await withFile(open(path, 'w'), (file) =>
        writeFile(file, isatty(file.fd) ? forTerminal(chunks) : chunks, { signal }),
      );
    }
    const target = await realpath(path).catch(() => path);
    if (!mayBlock) return await replace(target, chunks, signal);
    const nameless = temporaryBeside(target);
    await withFile(open(nameless, 'wx+', 0o600), async (file) => {
      unlinkSync(nameless);
      await writeFile(file, chunks, { signal });
      await replace(target, file.createReadStream({ start: 0, autoClose: false }), signal);
    });
  } catch (error) {
    signal?.throwIfAborted();
    throw fileError(error, 'write', path);
  }
}
