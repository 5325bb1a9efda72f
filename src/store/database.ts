// Opens a results database, brings its schema up to date, and words SQLite's failures.
import { existsSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import Sqlite, { type Database } from 'better-sqlite3';
import { DataError, errorCode, errorMessage } from '../support/errors.js';
import { APPLICATION_ID, MIGRATIONS } from './schema.js';

/** SQLite's name for a database that is never written to a file. */
const IN_MEMORY = ':memory:';
const BUSY_TIMEOUT_MS = 30_000;
/** A wait for a lock blocks the thread, and so also the handler of Ctrl-C. */
const HURRIED_TIMEOUT_MS = 500;
/** Checking a file reads all of it, which beyond this size would hold up every command. */
const MOST_CHECKED_BYTES = 64 * 2 ** 20;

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
];

const NOT_BUILT =
  "SQLite's driver is not built for this Node. Where coopcache is installed, allow the install " +
  'script of better-sqlite3, and run: npm rebuild better-sqlite3';

/** Runs database work, and turns a failure of the file into a message for the user. */
export function guarded<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (errorCode(error) === 'ERR_DLOPEN_FAILED' || errorMessage(error).includes('bindings file')) {
      throw new DataError(NOT_BUILT, { cause: error });
    }
    const problem = PROBLEMS.find(([code]) => errorCode(error)?.startsWith(code))?.[1];
    if (problem === undefined) throw error;
    throw new DataError(`Cannot use the database ${path}: ${problem}`, {
      cause: errorMessage(error),
    });
  }
}

/** Runs work that can be tried again later, and so waits only briefly for a lock. */
export function hurried<T>(db: Database, work: () => T): T {
  db.pragma(`busy_timeout = ${HURRIED_TIMEOUT_MS}`);
  try {
    return work();
  } finally {
    db.pragma(`busy_timeout = ${BUSY_TIMEOUT_MS}`);
  }
}

/** SQLite sees damage only in the pages it reads, and a write to a damaged file can spread it. */
function checkPages(db: Database, file: string): void {
  if (statSync(file).size > MOST_CHECKED_BYTES) return;
  const verdict = db.pragma('quick_check(1)', { simple: true }) as string;
  if (verdict !== 'ok') throw new Sqlite.SqliteError(verdict, 'SQLITE_CORRUPT');
}

/** The file's schema version, once it is sure to be ours and not from a later release. */
function versionOf(db: Database, path: string, latest: number): number {
  const version = db.pragma('user_version', { simple: true }) as number;
  const owner = db.pragma('application_id', { simple: true });
  const empty =
    owner === 0 && version === 0 && db.prepare('SELECT 1 FROM sqlite_schema').get() === undefined;
  if (owner !== APPLICATION_ID && !empty) {
    throw new DataError(`${path} is another program's database. Choose another file with --db.`);
  }
  if (version > latest) {
    throw new DataError(
      `${path} has schema version ${version}, and this coopcache knows up to ${latest}. ` +
        'Upgrade coopcache, or choose another file with --db.',
    );
  }
  return version;
}

/** All pending migrations happen in one transaction, or none does. */
function migrate(db: Database, path: string, migrations: readonly string[]): void {
  db.transaction(() => {
    // Read under the lock, as another process may have just migrated the file.
    for (const sql of migrations.slice(versionOf(db, path, migrations.length))) db.exec(sql);
    db.pragma(`application_id = ${APPLICATION_ID}`);
    db.pragma(`user_version = ${migrations.length}`);
  }).immediate();
}

export function openDatabase(path: string, readOnly: boolean, migrations = MIGRATIONS): Database {
  const file = path === IN_MEMORY ? path : resolve(path);
  if (readOnly && !existsSync(file)) {
    throw new DataError(
      `There is no database at ${path}. Replay a log first, or name one with --db.`,
    );
  }
  if (!existsSync(dirname(file))) {
    throw new DataError(`Cannot use the database ${path}: its folder does not exist.`);
  }
  return guarded(path, () => {
    // Readers open the file for writing too, where they may: only a writer can roll back the
    // journal that a killed process leaves. `query_only` keeps them from changing anything.
    let db = new Sqlite(file, { timeout: BUSY_TIMEOUT_MS });
    try {
      const version = db.transaction(() => versionOf(db, path, migrations.length))();
      if (!readOnly && !db.memory) checkPages(db, file);
      // A commit then survives a power cut; the second setting is what it takes on macOS.
      db.exec('PRAGMA synchronous = FULL; PRAGMA fullfsync = ON');
      if (version < migrations.length) {
        if (readOnly) {
          // Reading must not change the file, so an older one is migrated in memory.
          const copy = new Sqlite(db.serialize());
          db.close();
          db = copy;
        }
        migrate(db, path, migrations);
      }
      db.pragma('foreign_keys = ON');
      if (readOnly) db.pragma('query_only = ON');
      // A write that is rolled back shows now, not after the work, that the file is read-only.
      else db.exec(`BEGIN IMMEDIATE; PRAGMA user_version = ${migrations.length}; ROLLBACK`);
      return db;
    } catch (error) {
      db.close();
      throw error;
    }
  });
}
