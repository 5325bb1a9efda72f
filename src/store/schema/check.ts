// Finds what another program has dropped or altered. A user's own tables, views, indexes and
// optional columns do no harm, and are allowed.
import Sqlite, { type Database } from 'better-sqlite3';
import { DataError, errorCode, errorMessage } from '../../support/errors.js';
import { cannotUse } from '../errors.js';
import { MIGRATIONS } from './migrations.js';

/** The tables of unfinished work. No stored result depends on them. */
const ONLY_FOR_WRITING = ['checkpoints', 'failures'];

interface Column {
  name: string;
  type: string;
  /** 1 if a new row must give it a value. */
  required: number;
}

interface Shape {
  columns: Column[];
  /** The columns of the primary key, and of each unique index. */
  keys: string[];
}

type Part = Shape & { type: string; name: string };

function shapeOf(db: Database, name: string): Shape {
  const columns = `SELECT name, type, "notnull" AND dflt_value IS NULL AS required
    FROM pragma_table_info(?)`;
  const keys = `SELECT group_concat(name, ', ' ORDER BY pk) FROM pragma_table_info(@name) WHERE pk
    UNION SELECT group_concat(c.name, ', ' ORDER BY seqno)
    FROM pragma_index_list(@name) AS i, pragma_index_info(i.name) AS c
    WHERE i."unique" GROUP BY i.name`;
  return {
    columns: db.prepare<[string], Column>(columns).all(name),
    keys: db
      .prepare<{ name: string }, string | null>(keys)
      .pluck()
      .all({ name })
      .filter((key) => key !== null),
  };
}

/** Tables come first, since a changed table is the likely cause of a broken view. */
function expectedParts(version: number): Part[] {
  const db = new Sqlite(':memory:').exec(MIGRATIONS.slice(0, version).join(';'));
  const parts = db
    .prepare<[], { type: string; name: string }>(
      "SELECT type, name FROM sqlite_schema WHERE type IN ('table', 'view') ORDER BY type, rowid",
    )
    .all()
    .map((part) => ({ ...part, ...shapeOf(db, part.name) }));
  db.close();
  return parts;
}

function changeTo(db: Database, expected: Part, writing: boolean): string | undefined {
  let actual: Shape;
  try {
    actual = shapeOf(db, expected.name);
  } catch (error) {
    if (errorCode(error) !== 'SQLITE_ERROR') throw error;
    return `no longer works (${errorMessage(error)})`;
  }
  if (actual.columns.length === 0) return 'is missing';
  const others = new Map(actual.columns.map((column) => [column.name, column]));
  for (const { name, type, required } of expected.columns) {
    const column = others.get(name);
    if (column === undefined) return `has no column ${name}`;
    if (
      expected.type === 'table' &&
      writing &&
      (column.type !== type || column.required > required)
    )
      return `has a changed column ${name}`;
    others.delete(name);
  }
  if (!writing) return undefined;
  const added = [...others.values()].find(({ required }) => required);
  if (added !== undefined) return `has a new column ${added.name} that needs a value`;
  const lost = expected.keys.find((key) => !actual.keys.includes(key));
  return lost === undefined ? undefined : `has lost its unique key on ${lost}`;
}

const partsByVersion: Part[][] = [];

/** Refuses a database in which results cannot be stored, or from which they cannot be read. */
export function checkSchema(db: Database, path: string, purpose: 'read' | 'write'): void {
  const version = db.pragma('user_version', { simple: true }) as number;
  for (const part of (partsByVersion[version] ??= expectedParts(version))) {
    if (purpose === 'read' && ONLY_FOR_WRITING.includes(part.name)) continue;
    const change = changeTo(db, part, purpose === 'write');
    if (change === undefined) continue;
    throw new DataError(
      cannotUse(
        path,
        `its ${part.type} ${part.name} ${change}. Undo that change, or choose another file with ` +
          '--db. "coopcache sql" can still read the rest.',
      ),
    );
  }
}
