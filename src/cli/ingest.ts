import type { Command } from 'commander';
import { UsageError } from '../support/errors.js';
import { plural } from '../support/text.js';
import type { ReadOptions } from '../trace/rules.js';
import { saveTrace, traceFormat } from '../trace/save-trace.js';
import { addLogOptions, readLogs } from './logs.js';
import { addExample } from './options.js';
import { write } from './output.js';
import { warn } from './terminal.js';

interface Flags extends ReadOptions {
  output: string;
  as?: string;
  json?: boolean;
}

async function run(paths: string[], options: Flags): Promise<void> {
  const { output } = options;
  if (output === '-') throw new UsageError('--output needs a file.');
  const format = traceFormat(output, options.as);
  const trace = await readLogs(paths, options, { '--output': output });
  await saveTrace(trace, output, { as: format, onNotice: (message) => warn([message]) });
  const { requests, objects } = trace.counts;
  await write([
    options.json
      ? `${JSON.stringify({ trace: trace.counts, output, format }, null, 2)}\n`
      : `Wrote ${plural(requests, 'request')} for ${plural(objects, 'object')} to ${output} (${format}).\n`,
  ]);
}

export function define(command: Command): void {
  command
    .requiredOption('-o, --output <file>', 'the file to write')
    .option(
      '--as <format>',
      'trace, or for other simulators oracleGeneral or csv (default: by the extension, else trace)',
    )
    .option('--json', 'print JSON');
  addExample(
    addLogOptions(command),
    '/var/log/squid -o month.trace',
    'access.log -o day.oracleGeneral',
  ).action(run);
}
