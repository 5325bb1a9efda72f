// Words SQLite's failures for the user.
import { DataError, errorCode, errorMessage } from '../support/errors.js';
import { LockedError } from './locks.js';

const PROBLEMS: [code: string, problem: string][] = [
  ['SQLITE_NOTADB', 'it is not a SQLite database. Choose another file with --db.'],
  ['SQLITE_CORRUPT', 'it is corrupt. Move it aside, or choose another file with --db.'],
  ['SQLITE_FULL', 'the disk is full.'],
  ['SQLITE_READONLY', 'it or its folder is read-only.'],
  [
    'SQLITE_CANTOPEN',
    'it cannot be opened or made. Check the permissions, or choose another file with --db.',
  ],
  ['SQLITE_BUSY', 'another program is keeping it locked.'],
  ['SQLITE_IOERR', 'reading or writing it failed. Check that the disk has room.'],
  ['SQLITE_NOMEM', 'there is not enough memory.'],
];

const NOT_BUILT =
  "SQLite's driver is not built for this Node. Where coopcache is installed, allow the install " +
  'script of better-sqlite3, and run: npm rebuild better-sqlite3';

export const cannotUse = (path: string, problem: string): string =>
  `Cannot use the database ${path}: ${problem}`;

/** Runs database work, and turns any failure of SQLite into a message for the user. */
export function guarded<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const [code, cause] = [errorCode(error) ?? '', errorMessage(error)];
    if (code === 'ERR_DLOPEN_FAILED' || (code === '' && cause.includes('locate the bindings'))) {
      throw new DataError(NOT_BUILT, { cause: error });
    }
    if (!code.includes('SQLITE_')) throw error;
    const problem =
      PROBLEMS.find(([start]) => code.startsWith(start))?.[1] ??
      `${cause} (${code}). If another program has changed it, choose another file with --db.`;
    const Failure = code.startsWith('SQLITE_BUSY') ? LockedError : DataError;
    throw new Failure(cannotUse(path, problem), { cause });
  }
}
