import { createReadStream, createWriteStream, statSync } from 'node:fs';
import { open, realpath, rename, rm } from 'node:fs/promises';
import { resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { fileError, UsageError } from './errors.js';

export type Chunks = Iterable<Uint8Array | string> | AsyncIterable<Uint8Array | string>;

const SQLITE_START = 'SQLite format 3\0';

async function isDatabase(path: string): Promise<boolean> {
  const start = createReadStream(path, { end: SQLITE_START.length - 1 });
  return (await text(start).catch(() => '')) === SQLITE_START;
}

/** Writes a file whole or not at all: after a failure, whatever was at `path` is still there. */
export async function writeAtomically(
  path: string,
  chunks: Chunks,
  signal?: AbortSignal,
): Promise<void> {
  const target = await realpath(path).catch(() => path);
  const temporary = `${target}.${process.pid}.tmp`;
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    // A device or a pipe is written to, never replaced.
    if (existing?.isFile() === false)
      return await pipeline(chunks, createWriteStream(path), { signal });
    if (existing !== undefined && (await isDatabase(path))) {
      throw new UsageError(
        `${path} is a database, and is never written over. Choose another name.`,
      );
    }
    await pipeline(chunks, createWriteStream(temporary, { mode: existing?.mode }), { signal });
    const file = await open(temporary, 'r+');
    await file.sync().finally(() => file.close());
    await rename(temporary, target);
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => undefined);
    signal?.throwIfAborted();
    throw fileError(error, 'write', path);
  }
}

/** What two paths have in common if they lead to one file, through whatever links. */
function fileIdentity(path: string): string {
  try {
    const { dev, ino } = statSync(path, { bigint: true });
    return ino === 0n ? resolve(path) : `${dev}:${ino}`;
  } catch {
    return resolve(path);
  }
}

export function refuseToOverwrite(option: string, output: string, inputs: readonly string[]): void {
  if (inputs.some((input) => fileIdentity(input) === fileIdentity(output))) {
    throw new UsageError(`${option} would overwrite ${output}, which this command also uses.`);
  }
}
