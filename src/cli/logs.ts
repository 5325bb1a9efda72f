// The arguments and options of every command that reads a log.
import type { Command } from 'commander';
import { expandPaths } from '../log/paths.js';
import { OUTCOMES_KIND } from '../log/outcomes-file.js';
import { type Input, isOfKind } from '../support/outputs.js';
import { asInput } from '../trace/input-files.js';
import { READ_OPTIONS } from '../trace/options.js';
import type { ReadOptions } from '../trace/rules.js';
import type { Trace } from '../trace/trace.js';
import { addOptions } from './options.js';
import { warn, withProgress } from './terminal.js';

export function addLogOptions(command: Command): Command {
  return addOptions(command, READ_OPTIONS).argument(
    '<log...>',
    'logs, folders, globs, trace files from ingest, or - for standard input',
  );
}

/** The files that `readLogs` will read. A folder's outcomes are no log, and are left out. */
export async function logInputs(paths: string[], { recursive }: ReadOptions): Promise<Input[]> {
  return (await expandPaths(paths, recursive)).files
    .filter(({ path, inFolder }) => !(inFolder && isOfKind(path, OUTCOMES_KIND)))
    .map(asInput);
}

/** `exchanges` keeps what each request did, which only a proxy's rules need. */
export async function readLogs(
  paths: string[],
  options: ReadOptions,
  exchanges = false,
): Promise<Trace> {
  const { readTrace } = await import('../trace/reading/read-trace.js');
  const trace = await withProgress((watcher) =>
    readTrace(paths, { ...options, ...watcher }, { exchanges }),
  );
  warn(trace.input.warnings);
  return trace;
}
