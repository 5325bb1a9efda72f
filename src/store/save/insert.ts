import type { Database } from 'better-sqlite3';

export type ColumnValues = Record<string, string | number | null>;

/** Table and column names come from this folder's code alone; every value is bound. */
export function inserter(db: Database): (table: string, row: ColumnValues) => number {
  const statements = new Map<string, ReturnType<Database['prepare']>>();
  return (table, row) => {
    const columns = Object.keys(row);
    const statement =
      statements.get(table) ??
      db.prepare(
        `INSERT INTO ${table} (${columns.join()}) VALUES (${columns.map((c) => `@${c}`).join()})`,
      );
    statements.set(table, statement);
    return Number(statement.run(row).lastInsertRowid);
  };
}

export type Insert = ReturnType<typeof inserter>;
