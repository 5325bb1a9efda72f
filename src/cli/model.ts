import type { Command } from 'commander';
import { MODEL_NAMES, type ModelName, MODELS } from '../model/registry.js';
import type { ModelOptions } from '../model/run.js';
import { distinct } from '../support/collections.js';
import { DEFAULT_DATABASE, type SaveFlags, writeDatabase } from './database.js';
import { readLogs } from './logs.js';
import { addExample, listOption } from './options.js';
import { addOutputOptions, type OutputFlags, print } from './output.js';
import { say, warn, withProgress } from './terminal.js';

type Flags = OutputFlags & Omit<ModelOptions, 'fit'> & Pick<SaveFlags, 'db'> & { fit?: string[] };

async function run(name: ModelName, flags: Flags): Promise<void> {
  const { planModel, runModel } = await import('../model/run.js');
  const parameters = Object.fromEntries(
    Object.entries(flags).filter(([key]) => key in MODELS[name].parameters),
  ) as Record<string, string>;
  const runs = planModel(name, parameters, flags);
  const fit = flags.fit && (await readLogs(flags.fit, {}));
  await writeDatabase(flags.check ? flags.db : false, async (store) => {
    const results = await withProgress((watcher) =>
      runModel(name, parameters, { ...flags, ...watcher, fit }),
    );
    warn(distinct(results.flatMap(({ check }) => check?.warnings ?? [])));
    const { assign, requests, seed } = flags;
    const checks = results.flatMap(({ check }, i) =>
      (check?.figures ?? []).map((figure) => ({
        model: name,
        parameters: { ...runs[i], fit: flags.fit, assign, requests, seed },
        quantity: figure.figure,
        predicted: figure.model,
        replayed: figure.replay,
      })),
    );
    try {
      store?.saveModelChecks(checks);
    } finally {
      await print(flags, {
        json: results.length === 1 ? results[0] : results,
        rows: async () => (await import('../report/terminal/model.js')).modelToRows(results),
        text: async () => (await import('../report/terminal/model.js')).renderModel(name, results),
      });
    }
    if (store !== undefined) say(`Stored the check in ${flags.db}.`);
  });
}

function defineModel(parent: Command, name: ModelName): void {
  const { summary, parameters, demand, examples } = MODELS[name];
  const command = parent.command(name).description(summary).optionsGroup('Parameters:');
  for (const [key, { value, help, default: usual }] of Object.entries(parameters)) {
    const text = usual === undefined ? help : `${help} (default: ${usual})`;
    command.addOption(listOption(`--${key} <${value}>`, text));
  }
  command
    .optionsGroup('Against a log or a replay:')
    .option('--fit <log...>', 'estimate the parameters of demand that are not given');
  if (demand.of === 'pair' || demand.of === 'caches') {
    command.option('--assign <mode>', 'for --fit: as in replay (default: round-robin)');
  }
  command
    .option('--check', 'replay the fitted log, or else a matching synthetic one, and compare')
    .option(
      '--requests <count>',
      "the synthetic log's length (default: 200000, or more for large caches)",
    )
    .option('--seed <seed>', '(default: 1)')
    .option('--db <file>', 'the database for the check', DEFAULT_DATABASE)
    .option('--no-db', 'store nothing');
  addExample(addOutputOptions(command), ...examples).action((flags: Flags) => run(name, flags));
}

export function define(command: Command): void {
  command.description(
    'Solves an analytical model. Sizes count objects. A comma lists values and a..b..step is a ' +
      'range; every list multiplies the results. A slash gives one value per cache.',
  );
  for (const name of MODEL_NAMES) defineModel(command, name);
  addExample(command, 'duplication --delay 0..1..0.2', 'lru --fit access.log --size 1GB --check');
}
