// Ctrl-C for the commands that have something to save or to say before they end.
import { constants } from 'node:os';
import { hearPendingSignals, STOP_SIGNALS } from '../support/temporary.js';
import { say } from './terminal.js';

/** Progress is saved as the signal is heard. This long is then left for an orderly end. */
const GRACE_MS = 1000;

function howToGoOn(db: string | false): string {
  return db === false
    ? 'Interrupted. Nothing was saved, because of --no-db.'
    : `Interrupted. Run the same command again to resume from what is saved in ${db}.`;
}

/** Runs work that a signal aborts, and then ends the process with the shell's status for it. */
export async function interruptible<T>(
  db: string | false,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const controller = new AbortController();
  let status = 0;
  const leave = (): never => {
    // A terminal has echoed ^C, perhaps after a progress bar.
    say(`${process.stderr.isTTY ? '\n' : ''}${howToGoOn(db)}`);
    process.exit(status);
  };
  const stop = (name: (typeof STOP_SIGNALS)[number]): void => {
    // npx passes on a signal that its child has already had.
    if (controller.signal.aborted) return;
    status = 128 + constants.signals[name];
    setTimeout(leave, GRACE_MS);
    // Threads that are ended in mid-task may still report, and nothing they say matters now.
    process.on('uncaughtException', leave);
    controller.abort();
  };
  for (const name of STOP_SIGNALS) process.on(name, stop);
  try {
    return await work(controller.signal);
  } finally {
    await hearPendingSignals();
    if (controller.signal.aborted) leave();
    for (const name of STOP_SIGNALS) process.off(name, stop);
  }
}
