#!/usr/bin/env node
import { CommanderError } from 'commander';
import { errorCode, errorMessage, UserError } from '../support/errors.js';
import { runProgram } from './program.js';

const BAD_USAGE = 2;

async function fail(message: string, status: number): Promise<void> {
  (await import('./terminal.js')).complain(message);
  process.exitCode = status;
}

// A reader that has had enough, such as `head`, is not a failure: the rest is stored all the same.
process.stderr.on('error', () => undefined);
process.stdout.on('error', (error) => {
  if (errorCode(error) === 'EPIPE') return;
  process.stderr.write(`error: Cannot write the output: ${errorMessage(error)}\n`);
  process.exit(1);
});

try {
  await runProgram(process.argv.slice(2));
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : BAD_USAGE;
  } else if (error instanceof UserError) {
    await fail(error.message, error.exitStatus);
  } else if (error instanceof RangeError && error.message.includes('allocation failed')) {
    await fail(
      'Out of memory. Replay a share of the objects with --sample 10%, or use fewer --threads.',
      1,
    );
  } else {
    throw error;
  }
}
