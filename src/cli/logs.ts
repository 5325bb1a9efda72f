// The arguments and options of every command that reads a log.
import { type Command, Option } from 'commander';
import { FORMAT_NAMES } from '../log/detect.js';
import { expandPaths } from '../log/paths.js';
import { OUTCOMES_KIND } from '../log/outcomes-file.js';
import { type Input, isOfKind } from '../support/outputs.js';
import { asInput } from '../trace/input-files.js';
import type { ReadOptions } from '../trace/rules.js';
import type { Trace } from '../trace/trace.js';
import { listOption } from './options.js';
import { warn, withProgress } from './terminal.js';

export function addLogOptions(command: Command): Command {
  return command
    .argument('<log...>', 'logs, folders, globs, trace files from ingest, or - for standard input')
    .optionsGroup('Which lines are requests:')
    .option('--requests <which>', 'cacheable or all (default: cacheable)')
    .addOption(
      listOption('--peer <addresses>', 'clients that are sibling caches; their lines are dropped'),
    )
    .option('--keep-queries', 'keep URLs that end in ?, where the proxy cut the query off')
    .option('--from <time>', 'the first time to keep, such as 2026-03-01T09:00 (UTC)')
    .option('--until <time>', 'the first time after that to leave out')
    .option('--sample <share>', 'keep this share of the objects, and scale the caches to match')
    .option('--user <what>', 'a client is an address or a login (default: address)')
    .option(
      '--size-rule <rule>',
      'largest, or versions: a changed size is a new object (default: largest)',
    )
    .option(
      '--origin-time <rule>',
      'largest, median (of the misses), or a model such as 80ms+2MB/s (default: largest)',
    )
    .optionsGroup('How lines are read:')
    .option('--format <name>', `${FORMAT_NAMES.join(', ')} (default: detected)`)
    .option('--logformat <line>', 'a logformat line as it stands in squid.conf')
    .addOption(
      listOption(
        '--columns <map>',
        'CSV columns or JSON keys, such as url=Link,size=4,elapsed=Wait:s',
      ),
    )
    .option('--date-order <order>', 'dmy or mdy, for dates such as 01/02/2026')
    .option('--decimal <mark>', 'point or comma, for numbers such as 1.234')
    .option('--max-malformed <share>', 'the share of lines that may be malformed (default: 5%)')
    .addOption(new Option('--strict', 'allow no malformed line').conflicts('maxMalformed'));
}

/** The files that `readLogs` will read. A folder's outcomes are no log, and are left out. */
export async function logInputs(paths: string[]): Promise<Input[]> {
  return (await expandPaths(paths)).files
    .filter(({ path, inFolder }) => !(inFolder && isOfKind(path, OUTCOMES_KIND)))
    .map(asInput);
}

export async function readLogs(paths: string[], options: ReadOptions): Promise<Trace> {
  const { readTrace } = await import('../trace/reading/read-trace.js');
  const trace = await withProgress((watcher) => readTrace(paths, { ...options, ...watcher }));
  warn(trace.input.warnings);
  return trace;
}
