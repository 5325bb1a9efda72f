import type { Command } from 'commander';
import { addDatabaseOption } from './database.js';
import { addExample } from './options.js';
import { addOutputOptions, type OutputFlags } from './output.js';
import { printQuery } from './rows.js';

async function run(query: string, options: OutputFlags & { db: string }): Promise<void> {
  await printQuery(options, { sql: query, byUser: true });
}

export function define(command: Command): void {
  command.argument(
    '<query>',
    'one SQLite query, on views such as results, cache_results and table4',
  );
  addExample(
    addOutputOptions(addDatabaseOption(command)),
    '"SELECT policy, peer_delay, latency FROM results ORDER BY latency"',
  ).action(run);
}
