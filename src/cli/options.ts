// What the commands' definitions share.
import { type Command, Option } from 'commander';
import { UsageError } from '../support/errors.js';

/** An option that takes a list. Given twice, it lists both, where the last would silently win. */
export function listOption(flags: string, description: string): Option {
  return new Option(flags, description).argParser((value: string, earlier?: string) =>
    earlier === undefined ? value : `${earlier},${value}`,
  );
}

export function addListOptions(command: Command, options: Record<string, string>): Command {
  for (const [flags, help] of Object.entries(options)) command.addOption(listOption(flags, help));
  return command;
}

export function addExample(command: Command, ...examples: string[]): Command {
  const start = `${command.parent?.parent ? `coopcache ${command.parent.name()}` : 'coopcache'} ${command.name()}`;
  const lines = examples.map((example) => `  ${start} ${example}`.trimEnd());
  return command.addHelpText(
    'after',
    `\n${lines.length > 1 ? 'Examples' : 'Example'}:\n${lines.join('\n')}`,
  );
}

export const threadsOption = (): Option =>
  new Option('--threads <count>', 'how many to work on (default: all cores)');

export const forceOption = (): Option =>
  new Option('--force', 'replace a file that would otherwise be refused');

/** For an output that cannot go to standard output, where `-` would become a file's name. */
export function refuseDash(option: string, path: string | undefined, wanted = 'file'): void {
  if (path !== '-') return;
  throw new UsageError(`${option} needs the name of a ${wanted}, and cannot be standard output.`);
}

export const redisOption = (): Option =>
  new Option('--redis <url>', 'hand the work to the workers on this Redis');
