import { pipeline, Readable } from 'node:stream';
import { createGzip } from 'node:zlib';
import type { Command } from 'commander';
import { writeAtomically } from '../support/files.js';
import { checkOutput } from '../support/outputs.js';
import type { GenerateOptions } from '../workload/generate.js';
import { SYNTHETIC_LOG_KIND } from '../workload/squid-log.js';
import { GENERATE_OPTIONS } from '../workload/options.js';
import { addExample, addOptions, forceOption } from './options.js';
import { write } from './output.js';

async function run(
  workload: string,
  { output = '-', force, ...options }: GenerateOptions & { output?: string; force?: boolean },
): Promise<void> {
  if (output !== '-') {
    checkOutput({ option: '--output', path: output, kind: SYNTHETIC_LOG_KIND, inputs: [], force });
  }
  const log = (await import('../workload/generate.js')).generateLog(workload, options);
  if (output === '-') return write(log);
  // A failure destroys the last stream, and so reaches the writer.
  await writeAtomically(
    output,
    output.endsWith('.gz') ? pipeline(Readable.from(log), createGzip(), () => undefined) : log,
  );
}

export function define(command: Command): void {
  command
    .argument(
      '<workload>',
      "web (a caching Squid's log of web-like traffic), ircache (a day shaped like Hosanagar and Tan's log), zipf or geometric (independent requests), or age (the paper's process)",
    )
    .option('-o, --output <file>', 'a file, gzipped if it ends in .gz (default: standard output)')
    .addOption(forceOption());
  addExample(
    addOptions(command, GENERATE_OPTIONS),
    'web --headers -o web.log',
    'ircache -o synthetic.log',
    'zipf --skew 0.8/1.2 --rate 1/10 -o zipf.log',
  ).action(run);
}
