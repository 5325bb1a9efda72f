import type { Command } from 'commander';
import { EVICTION_NAMES } from '../cache/registry.js';
import type { ReplayOptions } from '../experiment/replay.js';
import { POLICIES } from '../policy/registry.js';
import { refuseToOverwrite } from '../support/files.js';
import type { ReadOptions } from '../trace/rules.js';
import { addSaveOptions, runAndSave, type SaveFlags } from './database.js';
import { addLogOptions, listOption, readLogs } from './logs.js';
import { addExample, addOutputOptions, type OutputFlags, print } from './output.js';

type Flags = ReplayOptions & ReadOptions & OutputFlags & SaveFlags & { perCache?: boolean };

async function run(paths: string[], options: Flags): Promise<void> {
  const { planReplay, replay } = await import('../experiment/replay.js');
  await planReplay(options);
  const { outcomes, db, assign } = options;
  if (outcomes !== undefined) refuseToOverwrite('--outcomes', outcomes, [db || '', String(assign)]);
  const trace = await readLogs(paths, options, { '--outcomes': outcomes });
  await runAndSave(
    options,
    trace,
    (watcher) => replay(trace, { ...options, ...watcher }),
    (result) =>
      print(options, {
        json: { ...result, warnings: [...trace.input.warnings, ...result.warnings] },
        rows: async () => (await import('../report/rows.js')).runsToRows(result.runs),
        text: async () =>
          (await import('../report/replay.js')).renderReplay(trace, result, options.perCache),
      }),
  );
}

function policyHelp(): string {
  const lines = POLICIES.flatMap(({ name, help, parameters }) => [
    `  ${name.padEnd(30)}${help}`,
    ...Object.entries(parameters).map(([key, { syntax, help: meaning }]) => {
      const setting = syntax === undefined ? key : `${key}=${syntax}`;
      return `    :${setting.padEnd(26)} ${meaning}`;
    }),
  ]);
  return `\nPolicies, written name:key=value:flag:\n${lines.join('\n')}`;
}

export function defineReplay(program: Command): void {
  const command = program
    .command('replay')
    .summary('replay a log under each policy, and compare them')
    .description(
      'Replays a log under each policy. A comma lists values and a..b..step is a range; every ' +
        'list multiplies the runs. A slash gives one value per cache.',
    )
    .optionsGroup('Caches:')
    .addOption(
      listOption(
        '--caches <count>',
        'the number of caches (default: one per size or per file, else 4)',
      ),
    )
    .addOption(
      listOption(
        '--size <size>',
        'per cache: 64MB, 1GB/2GB, 5% of all distinct bytes, or 2400x the mean object (default: 5%)',
      ),
    )
    .addOption(listOption('--policy <policy>', 'see below (default: isolated,icp,carp,two-exit)'))
    .addOption(listOption('--evict <rule>', `${EVICTION_NAMES.join(', ')} (default: lru)`))
    .addOption(listOption('--storage <model>', 'bytes (default: bytes)'))
    .addOption(
      listOption(
        '--delay <share>',
        "D: a peer's response time as a share of the origin's (default: 0.2)",
      ),
    )
    .option('--charge-detours', 'a wasted hop to another cache costs D')
    .addOption(
      listOption(
        '--assign <mode>',
        'random, balanced, round-robin, by-file, or a CSV of client or subnet to cache (default: random)',
      ),
    )
    .addOption(
      listOption(
        '--warmup <count>',
        "each cache's first requests, which are not measured: 25000 or 10% (default: 0)",
      ),
    )
    .addOption(listOption('--seed <seed>', 'the seed of the assignment (default: 1)'))
    .option('--seeds <count>', 'that many seeds, with means and 95% intervals')
    .option('--threads <count>', '(default: all cores)');
  addSaveOptions(addOutputOptions(command))
    .option('--per-cache', "show each cache's figures in the table")
    .option('--outcomes <file>', "for one run, write each request's outcome as CSV");
  addLogOptions(command).addHelpText('after', policyHelp());
  addExample(
    command,
    'access.log --size 1GB --delay 0..1..0.2',
    'c1.log c2.log --assign by-file --peer 10.0.0.1,10.0.0.2 --policy icp,carp',
  ).action(run);
}
