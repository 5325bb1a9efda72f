import { type Command, Help } from 'commander';
import type { ReplayOptions } from '../run/plan.js';
import { PLACEMENT_OPTIONS } from '../parallel/options.js';
import { SETTINGS } from '../run/settings/declarations.js';
import { settingsOf } from '../run/settings/parse.js';
import { policies } from '../policy/registry.js';
import { OUTCOMES_KIND } from '../log/outcomes-file.js';
import { splitList } from '../support/lists.js';
import { checkOutput } from '../support/outputs.js';
import type { ReadOptions } from '../trace/rules.js';
import { addSaveOptions, runAndSave, type SaveFlags } from './database.js';
import { addLogOptions, logInputs, readLogs } from './logs.js';
import { addExample, addOptions, forceOption, refuseDash } from './options.js';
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
  for (const key of ['policy', 'evict', 'admit'] as const) {
    const names = own.filter(({ option }) => option === key).map(({ name }) => name);
    if (names.length > 0) options[key] ??= [SETTINGS[key].default, ...names];
  }
  const { planReplay, usesProxy } = await import('../run/plan.js');
  const plan = await planReplay(options);
  const { runPlan } = await import('../run/replay.js');
  if (outcomes !== undefined) {
    const inputs = [
      ...(await logInputs(paths, options)),
      ...plan.files,
      ...(plugin === undefined ? [] : splitList('--plugin', plugin)),
      ...(db === false ? [] : [db]),
    ];
    checkOutput({ option: '--outcomes', path: outcomes, kind: OUTCOMES_KIND, inputs, force });
  }
  const trace = await readLogs(paths, options, usesProxy(plan));
  await runAndSave(
    options,
    trace,
    (watcher) => runPlan(trace, plan, watcher),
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
  const termWidth = 28;
  const item = (term: string, text: string): string =>
    term.length > termWidth
      ? `  ${term}\n${item('', text)}`
      : help.formatItem(term, termWidth, text, help);
  const lines = policies().flatMap((policy) => [
    item(policy.name, policy.help),
    ...Object.entries(policy.parameters).map(([key, { syntax, help: meaning }]) =>
      item(`  :${syntax === undefined ? key : `${key}=${syntax}`}`, meaning),
    ),
  ]);
  return `\nPolicies, written name:key=value:flag:\n${lines.join('\n')}`;
}

export function define(command: Command): void {
  command.description(
    'Replays a log under each policy. A comma lists values and a..b..step is a range; every ' +
      'list multiplies the runs. A slash gives one value per cache.',
  );
  addOptions(command, { ...settingsOf('replay'), ...PLUGIN_OPTION, ...PLACEMENT_OPTIONS });
  addSaveOptions(addOutputOptions(command))
    .option('--per-cache', "show each cache's figures in the table")
    .option('--outcomes <file>', "for one run, write each request's outcome as CSV")
    .addOption(forceOption());
  addLogOptions(command).addHelpText('after', policyHelp());
  addExample(
    command,
    'access.log --size 1GB --delay 0..1..0.2',
    'access.log --proxy squid --size 10GB --memory 1GB --policy isolated,icp',
    'access.log --size 1GB --evict lru,arc,belady --admit all,nth=2 --bound',
    'access.log --policy carp:hash=squid,draft,ring --leave 1@50%',
    'c1.log c2.log --assign by-file --peer 10.0.0.1,10.0.0.2 --policy icp,carp',
  ).action(run);
}
