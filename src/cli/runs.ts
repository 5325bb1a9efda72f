import type { Command } from 'commander';
import { addDatabaseOption, readDatabase } from './database.js';
import { addExample } from './options.js';
import { addOutputOptions, type OutputFlags } from './output.js';
import { printQuery, printRows } from './rows.js';

async function run(options: OutputFlags & { db: string }): Promise<void> {
  const { EVERY_RUN, overview } = await import('../store/overview.js');
  if (options.json || options.csv) return printQuery(options, { sql: EVERY_RUN });
  await printRows(options, await readDatabase(options.db, overview));
}

export function define(command: Command): void {
  addExample(addOutputOptions(addDatabaseOption(command)), '--db coopcache.db').action(run);
}
