import type { Command } from 'commander';
import type { CompareOptions } from '../store/compare.js';
import { addDatabaseOption, readDatabase } from './database.js';
import { addExample, listOption } from './options.js';
import { addOutputOptions, type OutputFlags, print } from './output.js';
import { warn } from './terminal.js';

async function run(options: CompareOptions & OutputFlags & { db: string }): Promise<void> {
  const { compareStored } = await import('../store/compare.js');
  const { compareWarnings, renderComparisons } = await import('../report/terminal/compare.js');
  const compared = await readDatabase(options.db, (store) => compareStored(store, options));
  const { comparisons } = compared;
  warn(compareWarnings(compared));
  await print(options, {
    json: { comparisons },
    rows: async () => (await import('../report/result-rows.js')).comparisonsToRows(comparisons),
    text: () => renderComparisons(comparisons),
  });
}

export function define(command: Command): void {
  command
    .option(
      '--by <setting>',
      'what to compare: policy, or a setting such as evict or size (default: the first in which runs differ)',
    )
    .option(
      '--baseline <value>',
      'the policy or value that the others are compared with (default: isolated, or the first)',
    )
    .addOption(listOption('--experiment <ids>', 'only these experiments, such as 3 or 2..5'))
    .option('--label <text>', 'only the experiments with this label');
  addExample(
    addOutputOptions(addDatabaseOption(command)),
    '--baseline icp',
    '--by evict --baseline lru',
  ).action(run);
}
