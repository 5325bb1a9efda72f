// A command loads what it needs only when it runs, so that the others and `--help` start quickly.
import { Command } from 'commander';
import { VERSION } from '../support/version.js';
import { defineDemo } from './demo.js';
import { defineExport } from './export.js';
import { defineGenerate } from './generate.js';
import { defineIngest } from './ingest.js';
import { defineInspect } from './inspect.js';
import { defineReplay } from './replay.js';
import { defineRuns } from './runs.js';
import { defineSql } from './sql.js';
import { defineTable4 } from './table4.js';

const COMMANDS = [
  defineDemo,
  defineInspect,
  defineReplay,
  defineTable4,
  defineIngest,
  defineGenerate,
  defineRuns,
  defineSql,
  defineExport,
];

export function createProgram(): Command {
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
  for (const define of COMMANDS) define(program);
  return program;
}
