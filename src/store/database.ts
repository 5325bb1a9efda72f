// Opens a results database, and brings its schema up to date.
import { existsSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import Sqlite, { type Database } from 'better-sqlite3';
import { DataError } from '../support/errors.js';
import { checkSchema } from './schema/check.js';
import { cannotUse, guarded } from './errors.js';
import { BUSY_TIMEOUT_MS, type Retry, withTimeout } from './locks.js';
import { APPLICATION_ID, MIGRATIONS } from './schema/migrations.js';
import { indexSetups } from './setups.js';

/** SQLite's name for a database that is never written to a file. */
const IN_MEMORY = ':memory:';
/** A query runs on a copy in memory of a file up to this size. Copying needs twice as much. */
const MOST_COPIED_BYTES = 128 * 2 ** 20;
/** Checking a file reads all of it, which beyond this size would hold up every command. */
const MOST_CHECKED_BYTES = 64 * 2 ** 20;

/** SQLite would take a device or a pipe for an empty database, and make a journal beside it. */
function problemWithPath(path: string, file: string): string | undefined {
  if (path === '-') return 'it must be a file, not standard input or output.';
  // The driver trims the name, and so would open another file.
  if (file !== file.trim()) return 'its name ends in a blank.';
  if (!existsSync(file)) {
    return existsSync(`${dirname(file)}/`) ? undefined : 'its folder does not exist.';
  }
  const stats = statSync(file);
  if (stats.isFile()) return undefined;
  const kind = stats.isDirectory() ? 'a folder' : stats.isFIFO() ? 'a pipe' : 'a device or socket';
  return `it is ${kind}, not a regular file. Choose a file with --db.`;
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
    const version = versionOf(db, path, migrations.length);
    for (const sql of migrations.slice(version)) db.exec(sql);
    if (version === 1) indexSetups(db);
    db.pragma(`application_id = ${APPLICATION_ID}`);
    db.pragma(`user_version = ${migrations.length}`);
  }).exclusive();
}

function sizeOf(db: Database): number {
  return db
    .prepare('SELECT page_count * page_size FROM pragma_page_count, pragma_page_size')
    .pluck()
    .get() as number;
}

/** Closes the file, and returns a copy of it in memory. */
function moveToMemory(db: Database): Database {
  // To serialize an empty file, SQLite first writes a page to it.
  const image = sizeOf(db) === 0 ? undefined : db.transaction(() => db.serialize())();
  // Bytes 18 and 19 of the header ask for a write-ahead log if they are 2, and memory has none.
  const copy = new Sqlite(image?.fill(1, 18, 20) ?? IN_MEMORY);
  db.close();
  return copy;
}

/** Reading must not change the file, so an older one is migrated in memory. */
function migratedCopy(db: Database, path: string, migrations: readonly string[]): Database {
  const copy = moveToMemory(db);
  try {
    checkSchema(copy, path, 'read');
  } catch (error) {
    // A migration would fail on a changed table, and hide a changed view by replacing it. Without
    // one, `sql` can still read the rest, and other commands name the change.
    if (error instanceof DataError) return copy;
    throw error;
  }
  migrate(copy, path, migrations);
  return copy;
}

/** For a query that may take any time: a copy in memory holds no lock on the file. */
export function openSnapshot(path: string): Database {
  const db = openDatabase(path, true);
  return guarded(path, () => {
    if (db.memory || sizeOf(db) > MOST_COPIED_BYTES) return db;
    return moveToMemory(db).exec('PRAGMA query_only = ON');
  });
}

export function openDatabase(
  path: string,
  readOnly: boolean,
  migrations = MIGRATIONS,
  retry?: Retry,
): Database {
  const file = path === IN_MEMORY ? path : resolve(path);
  if (readOnly && !existsSync(file)) {
    throw new DataError(
      `There is no database at ${path}. Replay a log first, or name one with --db.`,
    );
  }
  const problem = path === IN_MEMORY ? undefined : problemWithPath(path, file);
  if (problem !== undefined) throw new DataError(cannotUse(path, problem));
  return guarded(path, () => {
    // Readers open the file for writing too, where they may: only a writer can roll back the
    // journal that a killed process leaves. `query_only` keeps them from changing anything.
    let db = new Sqlite(file, { timeout: BUSY_TIMEOUT_MS });
    try {
      const version = db.transaction(() => versionOf(db, path, migrations.length))();
      if (!readOnly && !db.memory) checkPages(db, file);
      // A commit then survives a power cut; the second setting is what it takes on macOS.
      db.exec('PRAGMA synchronous = FULL; PRAGMA fullfsync = ON');
      if (!readOnly) checkSchema(db, path, 'write');
      if (version < migrations.length) {
        if (readOnly) db = migratedCopy(db, path, migrations);
        else if (retry === undefined) migrate(db, path, migrations);
        else
          retry((ms) =>
            guarded(path, () => withTimeout(db, ms, () => migrate(db, path, migrations))),
          );
      }
      db.pragma('foreign_keys = ON');
      if (readOnly) return db.exec('PRAGMA query_only = ON');
      // A write that is rolled back shows now, not after the work, that the file is read-only.
      // It never reaches the file, and so need not wait for a reader.
      return db.exec(`BEGIN IMMEDIATE; PRAGMA user_version = ${migrations.length}; ROLLBACK`);
    } catch (error) {
      db.close();
      throw error;
    }
  });
}
