// A command loads what it needs only when it runs, so that the others and `--help` start quickly.
import { Command } from 'commander';
import { VERSION } from '../support/version.js';

const COMMANDS = new Map<string, () => Promise<{ define: (program: Command) => void }>>([
  ['demo', () => import('./demo.js')],
  ['inspect', () => import('./inspect.js')],
  ['advise', () => import('./advise.js')],
  ['replay', () => import('./replay.js')],
  ['table4', () => import('./table4.js')],
  ['curve', () => import('./curve.js')],
  ['ingest', () => import('./ingest.js')],
  ['generate', () => import('./generate.js')],
  ['sweep', () => import('./sweep.js')],
  ['worker', () => import('./worker.js')],
  ['compare', () => import('./compare.js')],
  ['model', () => import('./model.js')],
  ['runs', () => import('./runs.js')],
  ['sql', () => import('./sql.js')],
  ['export', () => import('./export.js')],
  ['report', () => import('./report.js')],
]);

/** If `first`, the first argument, names a command, no other is loaded. */
export async function createProgram(first = ''): Promise<Command> {
  const program = new Command('coopcache')
    .description("Replays a proxy's access log through cooperating caches.")
    .version(VERSION)
    .configureHelp({ helpWidth: Math.min(process.stdout.columns || 100, 100) })
    .showHelpAfterError('(add --help for usage)')
    .addHelpText(
      'after',
      '\nStart with:\n  coopcache demo\n  coopcache replay /var/log/squid/access.log',
    )
    .exitOverride();
  const named = COMMANDS.get(first);
  const loaders = named === undefined ? [...COMMANDS.values()] : [named];
  for (const { define } of await Promise.all(loaders.map((load) => load()))) define(program);
  return program;
}
