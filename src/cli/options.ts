// What the commands' definitions share.
import { type Command, Option } from 'commander';
import { UsageError } from '../support/errors.js';
import { flagOf, type OptionTable } from '../support/options.js';

/** An option that takes a list. Given twice, it lists both, where the last would silently win. */
export function listOption(flags: string, description: string): Option {
  return new Option(flags, description).argParser((value: string, earlier?: string) =>
    earlier === undefined ? value : `${earlier},${value}`,
  );
}

/** Adds the options of a table. A flag that is on by default also gets its `--no-` form. */
export function addOptions(command: Command, table: OptionTable): Command {
  for (const [name, spec] of Object.entries(table)) {
    const flag = flagOf(name);
    const usual =
      spec.value === undefined
        ? spec.default === 'true'
          ? 'on'
          : undefined
        : (spec.default ?? spec.otherwise);
    const flags = spec.value === undefined ? flag : `${flag} <${spec.value}>`;
    const help = usual === undefined ? spec.help : `${spec.help} (default: ${usual})`;
    const options = [spec.list ? listOption(flags, help) : new Option(flags, help)];
    if (usual === 'on') options.push(new Option(`--no-${flag.slice(2)}`, `turn ${flag} off`));
    for (const option of options) {
      command.addOption(
        option.conflicts(spec.conflicts ?? []).helpGroup(spec.heading ?? 'Options:'),
      );
    }
  }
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

export const forceOption = (): Option =>
  new Option('--force', 'overwrite an existing file that this command did not write');

/** For an output that cannot go to standard output, where `-` would become a file's name. */
export function refuseDash(option: string, path: string | undefined, wanted = 'file'): void {
  if (path !== '-') return;
  throw new UsageError(`${option} needs the name of a ${wanted}, and cannot be standard output.`);
}
