// The options and steps of every command that uses the results database.
import type { Command } from 'commander';
import type { Store } from '../store/store.js';
import type { Experiment, Rows } from '../store/types.js';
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

/** The database is opened before the work, so that a bad one wastes no time. */
export async function writeDatabase(
  db: string | false,
  use: (store: Store | undefined) => Promise<void>,
): Promise<void> {
  const store = db === false ? undefined : (await import('../store/store.js')).openStore(db);
  try {
    await use(store);
  } finally {
    store?.close();
  }
}

/** If saving fails, the results are still shown. */
export async function saveAndShow(
  { db, label }: SaveFlags,
  store: Store | undefined,
  trace: Trace,
  results: readonly Experiment[],
  show: () => Promise<void>,
): Promise<void> {
  let ids;
  try {
    ids = store?.saveAll(trace, results, { label });
  } finally {
    await show();
  }
  for (const id of ids ?? []) say(`Stored as experiment ${id} in ${db}.`);
}

export function runAndSave<T extends Experiment>(
  flags: SaveFlags,
  trace: Trace,
  work: (watcher: Watcher) => Promise<T>,
  show: (result: T) => Promise<void>,
): Promise<void> {
  return writeDatabase(flags.db, async (store) => {
    const result = await withProgress(work);
    warn(result.warnings);
    await saveAndShow(flags, store, trace, [result], () => show(result));
  });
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
