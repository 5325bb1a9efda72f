import type { Command } from 'commander';
import { checkOutput } from '../support/outputs.js';
import { plural, printable } from '../support/text.js';
import type { ReadOptions } from '../trace/rules.js';
import { saveTrace, TRACE_KIND, traceFormat } from '../trace/save-trace.js';
import { addLogOptions, logInputs, readLogs } from './logs.js';
import { addExample, forceOption, refuseDash } from './options.js';
import { write } from './output.js';
import { warn } from './terminal.js';

interface Flags extends ReadOptions {
  output: string;
  as?: string;
  force?: boolean;
  json?: boolean;
}

async function run(paths: string[], options: Flags): Promise<void> {
  const { output, force } = options;
  refuseDash('--output', output);
  const format = traceFormat(output, options.as);
  const inputs = await logInputs(paths, options);
  checkOutput({ option: '--output', path: output, kind: TRACE_KIND, inputs, force });
  const trace = await readLogs(paths, options, format === 'trace');
  await saveTrace(trace, output, { as: format, onNotice: (message) => warn([message]) });
  const { requests, objects } = trace.counts;
  await write([
    options.json
      ? `${JSON.stringify({ trace: trace.counts, output, format }, null, 2)}\n`
      : `Wrote ${plural(requests, 'request')} for ${plural(objects, 'object')} to ${printable(output)} (${format}).\n`,
  ]);
}

export function define(command: Command): void {
  command
    .requiredOption('-o, --output <file>', 'the file to write')
    .option(
      '--as <format>',
      'trace, or for other simulators oracleGeneral or csv (default: by the extension, else trace)',
    )
    .addOption(forceOption())
    .option('--json', 'print JSON');
  addExample(
    addLogOptions(command),
    '/var/log/squid -o month.trace',
    'access.log -o day.oracleGeneral',
  ).action(run);
}
