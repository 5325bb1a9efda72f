// What a command does when another program keeps the database locked: it waits, and keeps its results.
import { HURRIED_TIMEOUT_MS, LockedError, type Retry } from '../store/locks.js';
import { say } from './terminal.js';

/** An attempt keeps new readers out, so they are let in between attempts. */
const PAUSE_MS = 500;
/** Another command's write is over by then, and is not worth a message. */
const QUIET_ATTEMPTS = 2;

/**
 * No handler can run while this thread waits, so signals get their default effect of ending the
 * process. A handler could save nothing in a locked database anyway.
 */
function withoutSignalHandlers<T>(work: () => T): T {
  const handlers = (['SIGINT', 'SIGTERM', 'SIGHUP'] as const).map(
    (name) => [name, process.rawListeners(name) as NodeJS.SignalsListener[]] as const,
  );
  for (const [name] of handlers) process.removeAllListeners(name);
  try {
    return work();
  } finally {
    for (const [name, listeners] of handlers) for (const each of listeners) process.on(name, each);
  }
}

/** Undefined if the database is locked. */
export function unlessLocked<T>(work: () => T): { value: T } | undefined {
  try {
    return { value: work() };
  } catch (error) {
    if (error instanceof LockedError) return undefined;
    throw error;
  }
}

export function untilUnlocked(path: string): Retry {
  return (attempt) => {
    const first = unlessLocked(() => attempt(0));
    if (first !== undefined) return first.value;
    return withoutSignalHandlers(() => {
      for (let attempts = 1; ; attempts++) {
        const done = unlessLocked(() => attempt(HURRIED_TIMEOUT_MS));
        if (done !== undefined) return done.value;
        if (attempts === QUIET_ATTEMPTS) {
          say(
            `Waiting for another program to finish its query or transaction in ${path}. ` +
              'The command goes on then. Ctrl-C gives up any results that are not stored yet.',
          );
        }
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSE_MS);
      }
    });
  };
}
