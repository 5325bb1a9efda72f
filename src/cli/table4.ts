import type { Command } from 'commander';
import type { Table4Options } from '../experiment/table4-options.js';
import type { ReadOptions } from '../trace/rules.js';
import { addSaveOptions, runAndSave, type SaveFlags } from './database.js';
import { addLogOptions, listOption, readLogs } from './logs.js';
import { addExample, addOutputOptions, type OutputFlags, print } from './output.js';

async function run(
  paths: string[],
  options: Table4Options & ReadOptions & OutputFlags & SaveFlags,
): Promise<void> {
  await (await import('../experiment/table4-options.js')).planTable4(options);
  const { table4 } = await import('../experiment/table4.js');
  const trace = await readLogs(paths, options);
  await runAndSave(
    options,
    trace,
    (watcher) => table4(trace, { ...options, ...watcher }),
    (result) =>
      print(options, {
        json: {
          ...result,
          visited: undefined,
          warnings: [...trace.input.warnings, ...result.warnings],
        },
        rows: async () => (await import('../report/rows.js')).table4ToRows(result),
        text: async () => (await import('../report/table4.js')).renderTable4(trace, result),
      }),
  );
}

export function define(program: Command): void {
  const command = program
    .command('table4')
    .summary("find the best duplication levels, as in Hosanagar and Tan's Table 4")
    .description(
      'For each delay, the latency of two-exit LRU with no duplication, with unmonitored ' +
        "duplication, at the caches' selfish equilibrium, and at the best and worst levels. " +
        "The defaults are those of Hosanagar and Tan's Table 4.",
    )
    .optionsGroup('Caches and search:')
    .option('--caches <count>', 'the number of caches (default: one per size or per file, else 4)')
    .option('--size <size>', 'per cache, as in replay (default: 2400x/3200x/4000x/4800x)')
    .option('--assign <mode>', 'random, balanced, round-robin, by-file, or a CSV (default: random)')
    .option(
      '--warmup <count>',
      "each cache's first requests, which are not measured (default: 25000)",
    )
    .addOption(listOption('--delay <share>', 'the rows (default: 0..1..0.2)'))
    .option('--step <share>', "the grid's step in L/R (default: 0.01)")
    .option('--search <method>', 'refine or exhaustive (default: refine)')
    .option('--starts <count>', 'starting points for the best responses (default: 4)')
    .option('--seed <seed>', 'the seed of the assignment and the starts (default: 1)')
    .option('--evict <rule>', 'lru only')
    .option('--storage <model>', 'bytes only')
    .option('--threads <count>', '(default: all cores)');
  addLogOptions(addSaveOptions(addOutputOptions(command)));
  addExample(
    command,
    'access.log',
    'small.log --size 5%/10% --warmup 10% --search exhaustive',
  ).action(run);
}
