import type { Command } from 'commander';
import { PLACEMENT_OPTIONS } from '../parallel/options.js';
import { DataError } from '../support/errors.js';
import { plural } from '../support/text.js';
import { DEFAULT_DATABASE, openForWriting } from './database.js';
import { interruptible } from './interrupt.js';
import { addExample, addOptions } from './options.js';
import { addOutputOptions, type OutputFlags, print } from './output.js';
import { loadPlugins, PLUGIN_OPTION } from './plugins.js';
import { say, warn, withProgress } from './terminal.js';

async function run(
  path: string,
  flags: OutputFlags & {
    db: string;
    threads?: string;
    redis?: string;
    plugin?: string;
    check?: boolean;
  },
): Promise<void> {
  await loadPlugins(flags.plugin);
  const { planSweep, runSweep } = await import('../study/sweep/sweep.js');
  const experiments = await planSweep(path);
  if (flags.check) return say(`${path} is valid.`);
  const { objectsToRows, renderRows } = await import('../report/rows.js');
  const store = await openForWriting(flags.db);
  const { threads, redis } = flags;
  const result = await interruptible(flags.db, (signal) =>
    withProgress((watcher) => runSweep(experiments, store, { threads, redis, signal, ...watcher })),
  ).finally(() => store.close());
  warn(result.warnings);
  const rows = objectsToRows(result.steps.map((step) => ({ ...step })));
  await print(flags, {
    json: result,
    rows: () => rows,
    text: () => renderRows(rows),
  });
  say(`The results are in ${flags.db}. See them with compare, report or sql.`);
  if (result.failures.length > 0) {
    throw new DataError(
      `The sweep had ${plural(result.failures.length, 'failure')}, named above and in the table ` +
        '"failures". The same command tries only those again.',
    );
  }
}

export function define(command: Command): void {
  addOptions(command, { ...PLUGIN_OPTION, ...PLACEMENT_OPTIONS })
    .argument('<file>', 'a YAML or JSON file whose keys are logs and the flags of replay or table4')
    .option('--db <file>', 'the database for the results', DEFAULT_DATABASE)
    .option('--check', 'only check the file');
  addExample(addOutputOptions(command), 'study.yaml').action(run);
}
