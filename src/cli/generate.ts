import { pipeline, Readable } from 'node:stream';
import { createGzip } from 'node:zlib';
import type { Command } from 'commander';
import type { GenerateOptions } from '../workload/generate.js';
import { addExample, write } from './output.js';

async function run(
  workload: string,
  options: GenerateOptions & { output?: string },
): Promise<void> {
  const log = (await import('../workload/generate.js')).generateLog(workload, options);
  const gzip = options.output?.endsWith('.gz');
  // A failure destroys the last stream, and so reaches `write`.
  await write(
    gzip ? pipeline(Readable.from(log), createGzip(), () => undefined) : log,
    options.output,
  );
}

export function defineGenerate(program: Command): void {
  const command = program
    .command('generate')
    .description('write a synthetic Squid log')
    .argument('<workload>', "ircache: a day shaped like Hosanagar and Tan's log")
    .option('--requests <count>', 'its length (default: 423968)')
    .option('--seed <seed>', '(default: 1)')
    .option('-o, --output <file>', 'a file, gzipped if it ends in .gz (default: standard output)');
  addExample(command, 'ircache -o synthetic.log').action(run);
}
