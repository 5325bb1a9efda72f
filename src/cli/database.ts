// The options and steps of every command that uses the results database.
import type { Command } from 'commander';
import type { Store } from '../store/store.js';
import type { Experiment } from '../store/types.js';
import type { Watcher } from '../support/progress.js';
import type { Trace } from '../trace/trace.js';
import { unlessLocked, untilUnlocked } from './locked.js';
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

/** A store whose writes wait for as long as another program keeps the file locked. */
export async function openForWriting(path: string): Promise<Store> {
  return (await import('../store/store.js')).openStore(path, {}, untilUnlocked(path));
}

/** The database is opened before the work, so that a bad one wastes no time. */
export async function writeDatabase(
  db: string | false,
  use: (store: Store | undefined) => Promise<void>,
): Promise<void> {
  const store = db === false ? undefined : await openForWriting(db);
  try {
    await use(store);
  } finally {
    store?.close();
  }
}

/** The results are shown even if saving fails, and before any long wait for a lock. */
export async function saveAndShow(
  { db, label }: SaveFlags,
  store: Store | undefined,
  trace: Trace,
  results: readonly Experiment[],
  show: () => Promise<void>,
): Promise<void> {
  const save = (hurry: boolean): number[] => store?.saveAll(trace, results, { label, hurry }) ?? [];
  let saved;
  try {
    saved = unlessLocked(() => save(true));
  } finally {
    await show();
  }
  for (const id of saved?.value ?? save(false)) say(`Stored as experiment ${id} in ${db}.`);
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
