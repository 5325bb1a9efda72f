import { type Command, Help } from 'commander';
import type { ReplayOptions } from '../run/plan.js';
import { DEFAULT_POLICIES } from '../run/variants.js';
import { policies } from '../policy/registry.js';
import { OUTCOMES_KIND } from '../log/outcomes-file.js';
import { splitList } from '../support/lists.js';
import { checkOutput } from '../support/outputs.js';
import type { ReadOptions } from '../trace/rules.js';
import { CACHE_OPTIONS, MAX_OBJECT_OPTION } from './caches.js';
import { addSaveOptions, runAndSave, type SaveFlags } from './database.js';
import { addLogOptions, logInputs, readLogs } from './logs.js';
import {
  addExample,
  addListOptions,
  forceOption,
  redisOption,
  refuseDash,
  threadsOption,
} from './options.js';
import { addOutputOptions, type OutputFlags, print } from './output.js';
import { loadPlugins, PLUGIN_OPTION } from './plugins.js';

type Flags = ReplayOptions &
  ReadOptions &
  OutputFlags &
  SaveFlags & { perCache?: boolean; plugin?: string; force?: boolean };

async function run(paths: string[], options: Flags): Promise<void> {
  const { outcomes, db, plugin, force } = options;
  refuseDash('--outcomes', outcomes);
  const own = await loadPlugins(plugin);
  if (own.length > 0) options.policy ??= [DEFAULT_POLICIES, ...own];
  await (await import('../run/plan.js')).planReplay(options);
  const { replay, settingFiles } = await import('../run/replay.js');
  if (outcomes !== undefined) {
    const inputs = [
      ...(await logInputs(paths)),
      ...settingFiles(options),
      ...(plugin === undefined ? [] : splitList('--plugin', plugin)),
      ...(db === false ? [] : [db]),
    ];
    checkOutput({ option: '--outcomes', path: outcomes, kind: OUTCOMES_KIND, inputs, force });
  }
  const trace = await readLogs(paths, options);
  await runAndSave(
    options,
    trace,
    (watcher) => replay(trace, { ...options, ...watcher }),
    (result) =>
      print(options, {
        json: { ...result, warnings: [...trace.input.warnings, ...result.warnings] },
        rows: async () => (await import('../report/result-rows.js')).runsToRows(result.runs),
        text: async () =>
          (await import('../report/terminal/replay.js')).renderReplay(
            trace,
            result,
            options.perCache,
          ),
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

export function define(command: Command): void {
  command
    .description(
      'Replays a log under each policy. A comma lists values and a..b..step is a range; every ' +
        'list multiplies the runs. A slash gives one value per cache.',
    )
    .optionsGroup('Caches:');
  addListOptions(command, {
    '--policy <policy>': 'see below (default: isolated,icp,carp,two-exit)',
    ...PLUGIN_OPTION,
    ...CACHE_OPTIONS,
    ...MAX_OBJECT_OPTION,
    '--ttl <time>': 'how long an object stays fresh, such as 90s or 6h (default: for ever)',
  })
    .option('--seeds <count>', 'that many seeds, with means and 95% intervals')
    .addOption(threadsOption())
    .addOption(redisOption())
    .optionsGroup('What a peer costs:');
  addListOptions(command, {
    '--delay <share>':
      "D: a peer's response time as a share of the origin's; one, one per cache, or a CSV file with a matrix (default: 0.2)",
    '--peer-rtt <time>': 'the same as a time, such as 5ms',
  })
    .option('--charge-detours', 'a wasted hop to another cache costs as much')
    .optionsGroup('Changes over time:');
  addListOptions(command, {
    '--fail <cache@time>':
      'a cache goes down and is passed over: 2@6h, 2@50% or 2@2026-03-01T09:00',
    '--leave <cache@time>': 'a cache is taken out of the configuration',
    '--join <cache@time>': 'a cache comes up empty',
    '--distance <cache@course>':
      "a cache's delay changes: 4@waypoint:speed=5, or 4@FILE with rows of time and delay",
  }).option(
    '--interval <time>',
    'show hits over time, in steps of 1h or 5% (default: 5% if caches change)',
  );
  addSaveOptions(addOutputOptions(command))
    .option('--per-cache', "show each cache's figures in the table")
    .option('--outcomes <file>', "for one run, write each request's outcome as CSV")
    .addOption(forceOption());
  addLogOptions(command).addHelpText('after', policyHelp());
  addExample(
    command,
    'access.log --size 1GB --delay 0..1..0.2',
    'access.log --policy carp:hash=squid,draft,ring --leave 1@50%',
    'c1.log c2.log --assign by-file --peer 10.0.0.1,10.0.0.2 --policy icp,carp',
  ).action(run);
}
