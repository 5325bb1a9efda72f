import type { Command } from 'commander';
import { THREADS_OPTION } from '../parallel/options.js';
import { settingsOf } from '../run/settings/parse.js';
import type { AdviceOptions } from '../study/advice/plan.js';
import type { ReadOptions } from '../trace/rules.js';
import { addSaveOptions, runAndSave, type SaveFlags } from './database.js';
import { addLogOptions, readLogs } from './logs.js';
import { addExample, addOptions } from './options.js';
import { addOutputOptions, type OutputFlags, print } from './output.js';

type Flags = AdviceOptions & ReadOptions & OutputFlags & SaveFlags & { hosts?: string };

async function run(paths: string[], flags: Flags): Promise<void> {
  const { planAdvice } = await import('../study/advice/plan.js');
  const { advise } = await import('../study/advice/advice.js');
  const { parseHosts, squidConfigs } = await import('../study/advice/config.js');
  const { adviceToRows, renderAdvice } = await import('../report/terminal/advice.js');
  const { hosts } = flags;
  const hostCount = hosts === undefined ? undefined : parseHosts(hosts).length;
  const options = { ...flags, caches: flags.caches ?? hostCount };
  const { caches } = await planAdvice(options);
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
        text: () => renderAdvice(trace, advice, configs, hosts !== undefined),
      });
    },
  );
}

export function define(command: Command): void {
  command.description(
    'Ranks the set-ups that Squid can deploy: caches alone, ICP, ICP with proxy-only, cache ' +
      'digests and CARP. Says how sure the answer is, and prints its squid.conf lines.',
  );
  addOptions(command, {
    ...settingsOf('advise'),
    hosts: {
      value: 'hosts',
      list: true,
      heading: 'Caches:',
      help: "the caches' names or addresses, for squid.conf",
      otherwise: 'examples',
    },
    ...THREADS_OPTION,
  });
  addExample(
    addLogOptions(addSaveOptions(addOutputOptions(command))),
    'access.log --caches 4 --size 10GB --peer-rtt 5ms',
    'c1.log c2.log --assign by-file --peer 10.0.0.1,10.0.0.2 --hosts 10.0.0.1,10.0.0.2',
  ).action(run);
}
