import { expect, vi } from 'vitest';
import { explain } from '../../src/cli/failure.js';
import { COMMAND_NAMES, createProgram, runProgram } from '../../src/cli/program.js';
import { scratch } from './files.js';

/** Every command and subcommand, as `['model lru', definition]`. */
export async function allCommands() {
  const programs = await Promise.all(COMMAND_NAMES.map(createProgram));
  return programs.flatMap(({ commands: [command] }) => [
    [command.name(), command],
    ...command.commands.map((sub) => [`${command.name()} ${sub.name()}`, sub]),
  ]);
}

export function helpOf(command) {
  let help = '';
  command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
  return help;
}

/** Parses a command's words without running it. It throws for an unknown or incomplete one. */
export async function parseOnly(words) {
  const program = await createProgram(words[0]);
  for (const command of [...program.commands, ...program.commands[0].commands]) {
    command.configureOutput({ writeOut: () => {}, writeErr: () => {} });
    if (command.commands.length === 0) command.action(() => {});
  }
  await program.parseAsync(words, { from: 'user' }).catch((error) => {
    if (error.exitCode !== 0) throw error;
  });
}

/** The words of each coopcache command in a shell script. */
export function commandsIn(script) {
  return [...script.replace(/\\\n/g, '').matchAll(/(?:^|\|) *(?:\$ )?coopcache (.*)/gm)].map(
    ([, rest]) => rest.replace(/ +#.*/, '').match(/"[^"]*"|'[^']*'|\S+/g),
  );
}

/** As `coopcache`, but in this process, which saves starting one. */
export async function runHere(words) {
  const output = { stdout: '', stderr: '' };
  const spies = Object.keys(output).map((name) =>
    vi.spyOn(process[name], 'write').mockImplementation((chunk, done) => {
      output[name] += chunk;
      done?.();
    }),
  );
  const folder = process.cwd();
  process.chdir(scratch);
  try {
    const status = await runProgram(words).then(() => 0, explain);
    return { status, ...output };
  } finally {
    process.chdir(folder);
    for (const spy of spies) spy.mockRestore();
  }
}

/** What a command prints. It must succeed. */
export async function outputOf(...words) {
  const { status, stdout, stderr } = await runHere(words);
  expect(status, stderr).toBe(0);
  return stdout;
}

export const jsonOf = async (...words) => JSON.parse(await outputOf(...words, '--json'));
