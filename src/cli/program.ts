// Only the command that is named is loaded, and it loads the heavy modules only when it runs.
import { Command } from 'commander';
import { oneOf } from '../support/errors.js';
import { terminalSafe } from '../support/text.js';
import { VERSION } from '../support/version.js';

const COMMANDS = {
  demo: [() => import('./demo.js'), 'try the main commands on synthetic logs, and write a report'],
  inspect: [() => import('./inspect.js'), 'show what is in a log, and what was skipped and why'],
  advise: [
    () => import('./advise.js'),
    'say which size and set-up to deploy, and print the configuration',
  ],
  replay: [() => import('./replay.js'), 'replay a log under each policy, and compare them'],
  curve: [() => import('./curve.js'), "show one LRU cache's hit ratios at every size, in one pass"],
  table4: [
    () => import('./table4.js'),
    "find the best duplication levels, as in Hosanagar and Tan's Table 4",
  ],
  sweep: [
    () => import('./sweep.js'),
    'run the experiments in a YAML or JSON file, skipping those already stored',
  ],
  model: [() => import('./model.js'), "solve one of the papers' analytical models"],
  ingest: [
    () => import('./ingest.js'),
    'convert logs to a trace file, which other commands read much faster',
  ],
  generate: [() => import('./generate.js'), 'write a synthetic Squid log'],
  runs: [() => import('./runs.js'), 'list the stored runs'],
  compare: [
    () => import('./compare.js'),
    'compare stored policies with a baseline, and find the delay where they tie',
  ],
  sql: [() => import('./sql.js'), 'query the stored results, read-only'],
  export: [() => import('./export.js'), 'write the stored results as CSV'],
  report: [() => import('./report.js'), 'write the stored results as one HTML page, with charts'],
  worker: [
    () => import('./worker.js'),
    'run replays for a table4, replay or sweep command that was given --redis',
  ],
} as const;

export const COMMAND_NAMES = Object.keys(COMMANDS) as (keyof typeof COMMANDS)[];

const EXAMPLES = `
Examples:
  coopcache demo
  coopcache advise /var/log/squid/access.log --size 10GB --peer-rtt 5ms
  coopcache replay --help`;

/** Without a command's name, it can only list the commands. */
export async function createProgram(name?: string): Promise<Command> {
  const program = new Command('coopcache')
    .description(
      "Replays a proxy's access log through simulated caches, to find how large they should be and how they should cooperate.",
    )
    .version(VERSION)
    .configureHelp({ helpWidth: Math.min(process.stdout.columns || 100, 100) })
    .configureOutput({ outputError: (message, write) => write(terminalSafe(message)) })
    .showHelpAfterError('(add --help for usage)')
    .addHelpText('after', EXAMPLES)
    .exitOverride();
  if (name === undefined) {
    for (const each of COMMAND_NAMES) program.command(each).description(COMMANDS[each][1]);
    return program;
  }
  const known = oneOf('command', name, COMMAND_NAMES);
  const [load, summary] = COMMANDS[known];
  (await load()).define(program.command(known).description(summary));
  return program;
}

export async function runProgram(given: readonly string[]): Promise<void> {
  const [first, ...rest] = given;
  const words = first === 'help' ? [...rest.filter((word) => word !== 'help'), '--help'] : given;
  const [name] = words[0] === '--' ? words.slice(1) : words;
  const program = await createProgram(name?.startsWith('-') ? undefined : name);
  await program.parseAsync(words, { from: 'user' });
}
