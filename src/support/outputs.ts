// The rule for every output file, applied before the work. An input or a database is never
// replaced. A command replaces another file only if it is empty or is the command's own kind of
// output, or under --force.
import {
  accessSync,
  closeSync,
  constants,
  fstatSync,
  openSync,
  readSync,
  realpathSync,
  statSync,
} from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { DataError, fileError, UsageError } from './errors.js';

const START_BYTES = 2 ** 16;
const SQLITE_START = 'SQLite format 3\0';

/** What a command writes, known by a file's start and its size. */
export interface OutputKind {
  /** As in "the file is not a report". */
  name: string;
  matches(start: Buffer, bytes: number): boolean;
}

/** A path, or the descriptor of an open file such as standard input. */
export type Input = string | number;

export interface Output {
  /** The option or argument that named it, for messages. */
  option: string;
  path: string;
  inputs: readonly Input[];
  /** The library gives none, since a program may replace any file of its own. */
  kind?: OutputKind;
  force?: boolean;
  /** Its folder may yet be made, and need not exist. */
  inNewFolder?: boolean;
}

function orElse<T>(attempt: () => T, fallback: T): T {
  try {
    return attempt();
  } catch {
    return fallback;
  }
}

/** The first bytes of a regular file. Reading from a pipe would use up its start. */
export function fileStart(path: string, bytes = START_BYTES): Buffer {
  if (statSync(path, { throwIfNoEntry: false })?.isFile() !== true) return Buffer.alloc(0);
  const start = Buffer.alloc(bytes);
  const file = openSync(path, 'r');
  try {
    return start.subarray(0, readSync(file, start));
  } finally {
    closeSync(file);
  }
}

/** A file that cannot be read is of no kind. */
export function isOfKind(path: string, kind: OutputKind): boolean {
  return orElse(() => kind.matches(fileStart(path), statSync(path).size), false);
}

const DATABASE: OutputKind = {
  name: 'a database',
  matches: (start) => start.toString('latin1', 0, SQLITE_START.length) === SQLITE_START,
};

/** SQLite keeps changes in files beside a database, so those are part of it. */
export function refuseDatabase(path: string): void {
  const real = orElse(() => realpathSync(path), path);
  const main = real.replace(/-(?:wal|shm|journal)$/, '');
  if (![real, main].some((file) => isOfKind(file, DATABASE))) return;
  throw new UsageError(
    `${path} is ${isOfKind(real, DATABASE) ? '' : 'part of '}a database, and is never written over. ` +
      'Choose another name.',
  );
}

/** What two names have in common if they lead to one file, or will once it is made. */
function identity(file: Input): string {
  const exact = { bigint: true } as const;
  const found = orElse(
    () => (typeof file === 'number' ? fstatSync(file, exact) : statSync(file, exact)),
    undefined,
  );
  if (found?.ino) return `${found.dev}:${found.ino}`;
  if (typeof file === 'number') return '';
  return orElse(() => join(realpathSync(dirname(file)), basename(file)), resolve(file));
}

export function checkOutput({ option, path, inputs, kind, force, inNewFolder }: Output): void {
  if (path === '') throw new UsageError(`${option} has an empty name.`);
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    if (existing?.isDirectory()) throw new DataError(`Cannot write ${path}: it is a folder.`);
    // A device or a pipe is written to, never replaced.
    if (existing?.isFile() === false) return;
    if (inputs.map(identity).includes(identity(path))) {
      throw new UsageError(
        `${option} would overwrite ${path}, which this command also uses. Choose another name.`,
      );
    }
    refuseDatabase(path);
    if (existing?.size && kind !== undefined && !force && !isOfKind(path, kind)) {
      throw new UsageError(
        `${option} would overwrite ${path}, which is not ${kind.name}. ` +
          'Choose another name, or pass --force to replace it.',
      );
    }
    if (existing !== undefined) accessSync(dirname(realpathSync(path)), constants.W_OK);
    else if (!inNewFolder) accessSync(dirname(path), constants.W_OK);
  } catch (error) {
    throw fileError(error, 'write', path);
  }
}
