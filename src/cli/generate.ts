import { pipeline, Readable } from 'node:stream';
import { createGzip } from 'node:zlib';
import type { Command } from 'commander';
import { writeAtomically } from '../support/files.js';
import { checkOutput } from '../support/outputs.js';
import type { GenerateOptions } from '../workload/generate.js';
import { SYNTHETIC_LOG_KIND } from '../workload/squid-log.js';
import { addExample, forceOption } from './options.js';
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
      "ircache (a day shaped like Hosanagar and Tan's log), zipf or geometric (independent requests), or age (the paper's process)",
    )
    .option('--requests <count>', 'its length (default: 423968 for ircache, else 100000)')
    .option('--seed <seed>', '(default: 1)')
    .option('-o, --output <file>', 'a file, gzipped if it ends in .gz (default: standard output)')
    .addOption(forceOption())
    .optionsGroup('For zipf, geometric and age; a slash gives one value per cache:')
    .option('--caches <count>', 'a client for each; replay with --assign round-robin (default: 4)')
    .option('--objects <count>', '(default: 10000)')
    .option('--sizes <law>', 'unit (one byte) or lognormal (default: unit)')
    .option('--rate <rate>', 'requests a second at a cache (default: 1)')
    .option(
      '--skew <skew>',
      "Zipf's exponent (default: 0.8), or the geometric ratio (default: 0.999)",
    )
    .option('--offset <ranks>', "how far a cache's ranking is rotated (default: 0)")
    .option(
      '--alpha <alpha>',
      'age: an object of age x has the rate 1/(alpha x + beta) (default: 0.9)',
    )
    .option('--beta <seconds>', 'age: in place of --rate');
  addExample(
    command,
    'ircache -o synthetic.log',
    'zipf --skew 0.8/1.2 --rate 1/10 -o zipf.log',
  ).action(run);
}
