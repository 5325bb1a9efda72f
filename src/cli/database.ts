// The options and steps of every command that uses the results database.
import type { Command } from 'commander';
import type { Rows } from '../store/query.js';
import type { Experiment } from '../store/save.js';
import type { Store } from '../store/store.js';
import type { Watcher } from '../support/progress.js';
import type { Trace } from '../trace/trace.js';
import { say, warn, withProgress } from './terminal.js';

export const DEFAULT_DATABASE = 'coopcache.db';

export interface SaveFlags {
  db: string | false;
  label?: string;
}

export function addSaveOptions(command: Command): Command {
  return command
    .option('--db <file>', 'the database for the results', DEFAULT_DATABASE)
    .option('--label <text>', 'your own name for these results')
    .option('--no-db', 'store nothing');
}

export function addDatabaseOption(command: Command): Command {
  return command.option('--db <file>', 'the database to read', DEFAULT_DATABASE);
}

/**
 * The database is opened before the work, so that a bad one wastes no time. If saving fails all the
 * same, the results are still shown.
 */
export async function runAndSave<T extends Experiment>(
  { db, label, command }: SaveFlags & { command?: string },
  trace: Trace,
  work: (watcher: Watcher) => Promise<T>,
  show: (result: T) => Promise<void>,
): Promise<void> {
  const store = db === false ? undefined : (await import('../store/store.js')).openStore(db);
  try {
    const result = await withProgress(work);
    warn(result.warnings);
    let id;
    try {
      id = store?.save(trace, result, { command, label });
    } finally {
      await show(result);
    }
    if (id !== undefined) say(`Stored as experiment ${id} in ${db}.`);
  } finally {
    store?.close();
  }
}

export async function readDatabase<T>(path: string, read: (store: Store) => T): Promise<T> {
  const store = (await import('../store/store.js')).openStore(path, { readOnly: true });
  try {
    return read(store);
  } finally {
    store.close();
  }
}

export function queryDatabase(path: string, sql: string): Promise<Rows> {
  return readDatabase(path, (store) => store.query(sql));
}
