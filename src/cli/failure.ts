import { CommanderError } from 'commander';
import { UserError } from '../support/errors.js';

const [FAILED, BAD_USAGE] = [1, 2];

async function complain(message: string, status: number): Promise<number> {
  (await import('./terminal.js')).complain(message);
  return status;
}

/** Tells the user what went wrong, and returns the exit status. A fault of our own is thrown on. */
export async function explain(error: unknown): Promise<number> {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : BAD_USAGE;
  if (error instanceof UserError) return complain(error.message, error.exitStatus);
  if (!(error instanceof RangeError && error.message.includes('allocation failed'))) throw error;
  return complain(
    'Out of memory. Replay a share of the objects with --sample 10%, or use fewer --threads.',
    FAILED,
  );
}
