import type { Command } from 'commander';
import { EVICTION_NAMES } from '../cache/eviction/registry.js';
import type { AdviceOptions } from '../study/advice/plan.js';
import type { ReadOptions } from '../trace/rules.js';
import { CACHE_OPTIONS, MAX_OBJECT_OPTION } from './caches.js';
import { addSaveOptions, runAndSave, type SaveFlags } from './database.js';
import { addLogOptions, readLogs } from './logs.js';
import { addExample, addListOptions, listOption, threadsOption } from './options.js';
import { addOutputOptions, type OutputFlags, print } from './output.js';

type Flags = AdviceOptions & ReadOptions & OutputFlags & SaveFlags & { hosts?: string };

async function run(paths: string[], flags: Flags): Promise<void> {
  const { planAdvice } = await import('../study/advice/plan.js');
  const { advise } = await import('../study/advice/advice.js');
  const { parseHosts, squidConfigs } = await import('../proxy/squid/config.js');
  const { adviceToRows, renderAdvice } = await import('../report/terminal/advice.js');
  const { hosts } = flags;
  const hostCount = hosts === undefined ? undefined : parseHosts(hosts).length;
  const options = { ...flags, caches: flags.caches ?? hostCount };
  const { caches } = await planAdvice(options);
  if (hosts !== undefined) parseHosts(hosts, caches);
  const trace = await readLogs(paths, options);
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
  command
    .description(
      'Ranks the set-ups that Squid can deploy: caches alone, ICP, ICP with proxy-only, cache ' +
        'digests and CARP. Says how sure the answer is, and prints its squid.conf lines.',
    )
    .optionsGroup('Caches:');
  addListOptions(command, {
    ...CACHE_OPTIONS,
    ...MAX_OBJECT_OPTION,
    '--caches <count>': 'the number of caches (default: one per host, size or file, else 4)',
    '--evict <rule>': `${EVICTION_NAMES.join(', ')}; Squid has lru, gdsf and lfuda (default: lru)`,
    '--seed <seed>': 'the first seed, or a list of them all (default: 1)',
    '--hosts <hosts>': "the caches' names or addresses, for squid.conf (default: examples)",
  })
    .option('--seeds <count>', 'how many seeds give the 95% intervals (default: 10)')
    .addOption(threadsOption())
    .optionsGroup('What a peer costs:')
    .addOption(
      listOption(
        '--delay <share>',
        "D: a peer's response time as a share of the origin's (default: 0.2)",
      ),
    )
    .addOption(listOption('--peer-rtt <time>', 'the same as a time, such as 5ms'))
    .option('--charge-detours', 'a wasted hop to another cache costs as much (the default here)')
    .option('--no-charge-detours', 'a wasted hop is free, as in the papers and in replay');
  addExample(
    addLogOptions(addSaveOptions(addOutputOptions(command))),
    'access.log --caches 4 --size 10GB --peer-rtt 5ms',
    'c1.log c2.log --assign by-file --peer 10.0.0.1,10.0.0.2 --hosts 10.0.0.1,10.0.0.2',
  ).action(run);
}
