import type { Command } from 'commander';
import { THREADS_OPTION } from '../parallel/options.js';
import type { WorkerOptions } from '../parallel/queue/work.js';
import { formatCount } from '../support/text.js';
import { addExample, addOptions } from './options.js';
import { say } from './terminal.js';

async function run(flags: WorkerOptions): Promise<void> {
  const { runWorker } = await import('../parallel/queue/work.js');
  const { JOBS } = await import('../study/jobs.js');
  const stopped = new AbortController();
  // A second signal finds no listener, and ends the process at once.
  for (const name of ['SIGINT', 'SIGTERM']) process.once(name, () => stopped.abort());
  try {
    const { batches } = await runWorker({ ...flags, signal: stopped.signal, onNotice: say }, JOBS);
    say(`Stopped after ${formatCount(batches)} ${batches === 1 ? 'batch' : 'batches'}.`);
  } finally {
    // If Redis went away meanwhile, BullMQ's timers may still be waiting for it.
    setTimeout(() => process.exit(), 1000).unref();
  }
}

export function define(command: Command): void {
  addOptions(command, THREADS_OPTION)
    .requiredOption(
      '--redis <url>',
      'redis://[[user]:password@]host[:port][/database], or rediss://',
    )
    .option(
      '--lock-time <time>',
      'if this worker dies, how long others wait before they redo its work (default: 20s)',
    )
    .option('--idle-time <time>', 'end after this long without work (default: never)')
    .addHelpText('after', '\nThe password may also be given in COOPCACHE_REDIS_PASSWORD.');
  addExample(command, '--redis redis://localhost:6379 --idle-time 10min').action(run);
}
