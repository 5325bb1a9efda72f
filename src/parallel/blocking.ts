// Long work on the calling thread, during which no signal handler can run.
import { setImmediate } from 'node:timers/promises';
import { runInNewContext } from 'node:vm';

/** From this many requests on, a pass over the trace can take a second. */
export const LONG_TRACE = 1_000_000;

/**
 * Runs `work`, a pass over that many requests, unless `signal` is aborted. If the program handles
 * Ctrl-C itself, Ctrl-C interrupts a long pass so that the handler runs at once. If the handler does
 * not abort `signal`, the pass starts again, so `work` must have no side effects.
 */
export async function blocking<T>(
  requests: number,
  signal: AbortSignal | undefined,
  work: () => T,
): Promise<T> {
  if (signal === undefined) return work();
  for (;;) {
    await setImmediate();
    signal.throwIfAborted();
    if (requests < LONG_TRACE || process.listenerCount('SIGINT') === 0) return work();
    try {
      return runInNewContext(
        'work()',
        { work },
        { breakOnSigint: true, displayErrors: false },
      ) as T;
    } catch (error) {
      // The error comes from the other context, so `instanceof Error` is false for it.
      if ((error as { code?: string }).code !== 'ERR_SCRIPT_EXECUTION_INTERRUPTED') throw error;
      process.emit('SIGINT', 'SIGINT');
    }
  }
}
