import type { Command } from 'commander';
import { oneOf, UsageError } from '../support/errors.js';
import { plural } from '../support/text.js';
import { EXPORT_FORMATS, exportTrace } from '../trace/export.js';
import type { ReadOptions } from '../trace/rules.js';
import { saveTrace } from '../trace/trace-file.js';
import { addLogOptions, readLogs } from './logs.js';
import { addExample, write } from './output.js';

interface Flags extends ReadOptions {
  output: string;
  as?: string;
  json?: boolean;
}

function formatByName(path: string): string {
  return (
    EXPORT_FORMATS.find((name) => new RegExp(`\\.${name}(\\.bin)?$`, 'i').test(path)) ?? 'trace'
  );
}

async function run(paths: string[], options: Flags): Promise<void> {
  const { output } = options;
  if (output === '-') throw new UsageError('--output needs a file.');
  const format = oneOf('--as', options.as ?? formatByName(output), ['trace', ...EXPORT_FORMATS]);
  const trace = await readLogs(paths, options, { '--output': output });
  await (format === 'trace' ? saveTrace(trace, output) : exportTrace(trace, output, format));
  const { requests, objects } = trace.counts;
  await write([
    options.json
      ? `${JSON.stringify({ trace: trace.counts, output, format }, null, 2)}\n`
      : `Wrote ${plural(requests, 'request')} for ${plural(objects, 'object')} to ${output} (${format}).\n`,
  ]);
}

export function define(program: Command): void {
  const command = program
    .command('ingest')
    .description('parse once into a trace file, which any command takes in place of the log')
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
