#!/usr/bin/env node
import { inspect } from 'node:util';
import { errorCode, errorMessage } from '../support/errors.js';
import { removeTemporariesOnSignals } from '../support/temporary.js';
import { terminalSafe } from '../support/text.js';
import { explain } from './failure.js';
import { runProgram } from './program.js';

// A reader that has had enough, such as `head`, is not a failure: the rest is stored all the same.
process.stderr.on('error', () => undefined);
process.stdout.on('error', (error) => {
  if (errorCode(error) === 'EPIPE') return;
  process.stderr.write(`error: Cannot write the output: ${errorMessage(error)}\n`);
  process.exit(1);
});

/** Node would print it as it is, and its message may hold a user's text. */
function crash(fault: unknown): never {
  process.stderr.write(`${terminalSafe(inspect(fault))}\n`);
  process.exit(1);
}

removeTemporariesOnSignals();
try {
  await runProgram(process.argv.slice(2));
} catch (error) {
  process.exitCode = await explain(error).catch(crash);
}
