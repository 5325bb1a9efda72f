import type { Command } from 'commander';
import { oneOf } from '../support/errors.js';
import { refuseToOverwrite } from '../support/files.js';
import { addDatabaseOption, queryDatabase } from './database.js';
import { addExample } from './options.js';
import { addOutputOptions, type OutputFlags, printRows } from './output.js';

const ORDERS = {
  results: 'run_id, delay, peer_rtt_ms, peer_delay',
  cache_results: 'run_id, delay, peer_rtt_ms, peer_delay, cache',
  experiment_runs: 'experiment_id, run_id, peer_delay',
  ranking: 'setup, delay, peer_delay, rank',
  fairness: 'run_id, delay, peer_delay',
  levels: 'run_id, level',
  timeline: 'run_id, seconds',
  details: 'run_id, cache, name',
  series: 'run_id, cache, request',
  curve: 'experiment_id, size_bytes',
  table4: 'experiment_id, delay',
  table4_vectors: 'experiment_id, delay, dup',
  table4_responses: 'experiment_id, delay, cache, others',
};
const VIEWS = Object.keys(ORDERS) as (keyof typeof ORDERS)[];

async function run(
  name: string,
  { db, json, output }: OutputFlags & { db: string; output?: string },
): Promise<void> {
  const view = oneOf('view', name, VIEWS);
  if (output !== undefined) refuseToOverwrite('--output', output, [db]);
  const rows = await queryDatabase(db, `SELECT * FROM ${view} ORDER BY ${ORDERS[view]}`);
  await printRows({ json, csv: !json }, rows, output);
}

export function define(command: Command): void {
  command
    .argument('[view]', VIEWS.join(', '), 'results')
    .option('-o, --output <file>', '(default: standard output)');
  addExample(addOutputOptions(addDatabaseOption(command)), '-o results.csv').action(run);
}
