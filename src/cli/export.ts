import type { Command } from 'commander';
import { oneOf } from '../support/errors.js';
import { checkOutput, type OutputKind } from '../support/outputs.js';
import { addDatabaseOption } from './database.js';
import { addExample, forceOption } from './options.js';
import { addOutputOptions, type OutputFlags } from './output.js';
import { printQuery } from './rows.js';

const ORDERS = {
  results: 'run_id, delay, peer_rtt_ms, peer_delay',
  cache_results: 'run_id, delay, peer_rtt_ms, peer_delay, cache',
  experiment_runs: 'experiment_id, run_id, peer_delay',
  ranking: 'setup, delay, peer_delay, rank',
  advice: 'experiment_id, verdict',
  setting_ranking: 'setting, others, peer_delay, policy, rank',
  estimates: 'run_id, delay, peer_delay',
  object_results: 'run_id, rank',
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

/** The names in a CSV header, or the keys of the first object in a JSON array. */
function columnsOf(text: string): string[] {
  const object = /^\[\s*\{(.*)/.exec(text)?.[1];
  return object === undefined
    ? text.split('\n', 1)[0].split(',')
    : (object.match(/(?<=")\w+(?=":)/g) ?? []);
}

/** A later release may add columns to a view, so it is known by those that it is ordered by. */
const EXPORT_KIND: OutputKind = {
  name: 'a file from export',
  matches(start) {
    const text = start.toString();
    const columns = columnsOf(text);
    const isOf = (order: string): boolean =>
      order.split(', ').every((name) => columns.includes(name));
    return text === '[]\n' || Object.values(ORDERS).some(isOf);
  },
};

async function run(
  name: string,
  { db, json, output, force }: OutputFlags & { db: string; output?: string; force?: boolean },
): Promise<void> {
  const view = oneOf('view', name, VIEWS);
  if (output !== undefined && output !== '-') {
    checkOutput({ option: '--output', path: output, kind: EXPORT_KIND, inputs: [db], force });
  }
  const sql = `SELECT * FROM ${view} ORDER BY ${ORDERS[view]}`;
  await printQuery({ db, json, csv: !json }, { sql }, output);
}

export function define(command: Command): void {
  command
    .argument('[view]', `the view to write: ${VIEWS.join(', ')}`, 'results')
    .option('-o, --output <file>', 'the file to write (default: standard output)')
    .addOption(forceOption());
  addExample(addOutputOptions(addDatabaseOption(command)), '-o results.csv').action(run);
}
