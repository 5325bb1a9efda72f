import { type Command, Help } from 'commander';
import { EVICTION_NAMES } from '../cache/registry.js';
import { STORAGE_NAMES } from '../cache/storage.js';
import type { ReplayOptions } from '../experiment/replay-plan.js';
import { policies } from '../policy/registry.js';
import { refuseToOverwrite } from '../support/files.js';
import type { ReadOptions } from '../trace/rules.js';
import { addSaveOptions, runAndSave, type SaveFlags } from './database.js';
import { addLogOptions, listOption, readLogs } from './logs.js';
import { addExample, addOutputOptions, type OutputFlags, print } from './output.js';
import { loadPlugins } from './plugins.js';

type Flags = ReplayOptions &
  ReadOptions &
  OutputFlags &
  SaveFlags & { perCache?: boolean; plugin?: string };

async function run(paths: string[], options: Flags): Promise<void> {
  const { outcomes, db, assign, delay, peerRtt, plugin } = options;
  if (plugin !== undefined) await loadPlugins(plugin);
  await (await import('../experiment/replay-plan.js')).planReplay(options);
  const { replay } = await import('../experiment/replay.js');
  if (outcomes !== undefined) {
    const others = [db, assign, delay, peerRtt, plugin, options.distance].flatMap((list) =>
      String(list).split(/(?:^|,)(?:\d+@)?/),
    );
    refuseToOverwrite('--outcomes', outcomes, others);
  }
  const trace = await readLogs(paths, options, { '--outcomes': outcomes });
  await runAndSave(
    options,
    trace,
    (watcher) => replay(trace, { ...options, ...watcher }),
    (result) =>
      print(options, {
        json: { ...result, warnings: [...trace.input.warnings, ...result.warnings] },
        rows: async () => (await import('../report/result-rows.js')).runsToRows(result.runs),
        text: async () =>
          (await import('../report/replay.js')).renderReplay(trace, result, options.perCache),
      }),
  );
}

function policyHelp(): string {
  const help = new Help();
  help.helpWidth = 100;
  const item = (term: string, text: string): string => help.formatItem(term, 28, text, help);
  const lines = policies().flatMap((policy) => [
    item(policy.name, policy.help),
    ...Object.entries(policy.parameters).map(([key, { syntax, help: meaning }]) =>
      item(`  :${syntax === undefined ? key : `${key}=${syntax}`}`, meaning),
    ),
  ]);
  return `\nPolicies, written name:key=value:flag:\n${lines.join('\n')}`;
}

export function define(program: Command): void {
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
    .addOption(
      listOption('--plugin <file>', 'a module whose default export is a policy of your own'),
    )
    .addOption(
      listOption(
        '--evict <rule>',
        `${EVICTION_NAMES.join(', ')}; one, or one per cache (default: lru)`,
      ),
    )
    .addOption(listOption('--storage <model>', `${STORAGE_NAMES.join(', ')} (default: bytes)`))
    .addOption(
      listOption(
        '--max-object <size>',
        "the largest object to store (default: any, or Squid's limit in its storage)",
      ),
    )
    .addOption(
      listOption(
        '--ttl <time>',
        'how long an object stays fresh, such as 90s or 6h (default: for ever)',
      ),
    )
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
    .option('--threads <count>', '(default: all cores)')
    .optionsGroup('What a peer costs:')
    .addOption(
      listOption(
        '--delay <share>',
        "D: a peer's response time as a share of the origin's; one, one per cache, or a CSV file with a matrix (default: 0.2)",
      ),
    )
    .addOption(listOption('--peer-rtt <time>', 'the same as a time, such as 5ms'))
    .option('--charge-detours', 'a wasted hop to another cache costs as much')
    .optionsGroup('Changes over time:')
    .addOption(
      listOption(
        '--fail <cache@time>',
        'a cache goes down and is passed over: 2@6h, 2@50% or 2@2026-03-01T09:00',
      ),
    )
    .addOption(listOption('--leave <cache@time>', 'a cache is taken out of the configuration'))
    .addOption(listOption('--join <cache@time>', 'a cache comes up empty'))
    .addOption(
      listOption(
        '--distance <cache@course>',
        "a cache's delay changes: 4@waypoint:speed=5, or 4@FILE with rows of time and delay",
      ),
    )
    .option(
      '--interval <time>',
      'show hits over time, in steps of 1h or 5% (default: 5% if caches change)',
    );
  addSaveOptions(addOutputOptions(command))
    .option('--per-cache', "show each cache's figures in the table")
    .option('--outcomes <file>', "for one run, write each request's outcome as CSV");
  addLogOptions(command).addHelpText('after', policyHelp());
  addExample(
    command,
    'access.log --size 1GB --delay 0..1..0.2',
    'access.log --policy carp:hash=squid,draft,ring --leave 1@50%',
    'c1.log c2.log --assign by-file --peer 10.0.0.1,10.0.0.2 --policy icp,carp',
  ).action(run);
}
