import type { Command } from 'commander';
import { THREADS_OPTION } from '../parallel/options.js';
import { settingsOf } from '../run/settings/parse.js';
import type { AdviceOptions } from '../study/advice/plan.js';
import type { ReadOptions } from '../trace/rules.js';
import { addSaveOptions, runAndSave, type SaveFlags } from './database.js';
import { addLogOptions, readLogs } from './logs.js';
import { addExample, addOptions } from './options.js';
import { addOutputOptions, type OutputFlags, print } from './output.js';

type Flags = AdviceOptions &
  ReadOptions &
  OutputFlags &
  SaveFlags & { hosts?: string; explain?: boolean };

async function run(paths: string[], flags: Flags): Promise<void> {
  const { checkAdviceOptions } = await import('../study/advice/plan.js');
  const { advise } = await import('../study/advice/advice.js');
  const { parseHosts, squidConfigs } = await import('../study/advice/config.js');
  const { adviceToRows, renderAdvice } = await import('../report/terminal/advice.js');
  const { hosts } = flags;
  const hostCount = hosts === undefined ? undefined : parseHosts(hosts).length;
  const options = { ...flags, caches: flags.caches ?? hostCount };
  const { caches } = await checkAdviceOptions(options);
  if (hosts !== undefined) parseHosts(hosts, caches);
  const trace = await readLogs(paths, options, options.proxy !== 'none');
  await runAndSave(
    options,
    trace,
    (watcher) => advise(trace, { ...options, ...watcher }),
    (advice) => {
      const configs = squidConfigs(trace, advice, hosts);
      const { runs, ...findings } = advice;
      const warnings = [...trace.input.warnings, ...advice.warnings];
      return print(options, {
        json: { ...findings, warnings, config: configs[0].text, configs, runs },
        rows: () => adviceToRows(advice),
        text: () => renderAdvice(advice, configs, flags),
      });
    },
  );
}

export function define(command: Command): void {
  command.description(
    'Says how large the caches should be and whether they should cooperate, among the set-ups that ' +
      'the proxy can deploy. Says how sure that is, and prints the configuration.',
  );
  addOptions(command, {
    ...settingsOf('advise'),
    hosts: {
      value: 'hosts',
      list: true,
      heading: 'Caches:',
      help: "the caches' names or addresses, for the configuration",
      otherwise: 'examples',
    },
    ...THREADS_OPTION,
  });
  addExample(
    addLogOptions(
      addSaveOptions(
        addOutputOptions(command).option(
          '--explain',
          'also show the margins, and what would change the answer',
        ),
      ),
    ),
    'access.log',
    'access.log --caches 4 --size 10GB --peer-rtt 5ms',
    'c1.log c2.log --assign by-file --peer 10.0.0.1,10.0.0.2 --hosts 10.0.0.1,10.0.0.2',
  ).action(run);
}
