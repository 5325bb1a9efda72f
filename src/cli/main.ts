#!/usr/bin/env node
import { CommanderError } from 'commander';
import { errorCode, errorMessage, UserError } from '../support/errors.js';
import { createProgram } from './program.js';
import { complain } from './terminal.js';

const BAD_USAGE = 2;

process.stdout.on('error', (error) => {
  // A reader that has had enough, such as `head`, is not a failure.
  if (errorCode(error) === 'EPIPE') process.exit(0);
  complain(`Cannot write the output: ${errorMessage(error)}`);
  process.exit(1);
});

try {
  await (await createProgram(process.argv[2])).parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : BAD_USAGE;
  } else if (error instanceof UserError) {
    complain(error.message);
    process.exitCode = error.exitStatus;
  } else if (error instanceof RangeError && error.message.includes('allocation failed')) {
    complain(
      'Out of memory. Replay a share of the objects with --sample 10%, or use fewer --threads.',
    );
    process.exitCode = 1;
  } else {
    throw error;
  }
}
