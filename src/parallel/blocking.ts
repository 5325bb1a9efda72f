// Long work on the calling thread, during which no signal handler can run.
import { setImmediate } from 'node:timers/promises';
import { runInNewContext } from 'node:vm';
import type { Trace } from '../trace/trace.js';

/** From this many requests on, a pass over the trace can take a second. */
export const LONG_TRACE = 1_000_000;

/**
 * Makes a pass over a trace, unless `signal` is aborted. Where the program handles Ctrl-C itself, a
 * long pass is cut short so that its handler runs at once, and is begun again if that aborts nothing.
 * So `work` must have no side effects.
 */
export async function blocking<T>(
  trace: Trace,
  signal: AbortSignal | undefined,
  work: () => T,
): Promise<T> {
  if (signal === undefined) return work();
  for (;;) {
    await setImmediate();
    signal.throwIfAborted();
    if (trace.counts.requests < LONG_TRACE || process.listenerCount('SIGINT') === 0) return work();
    try {
      return runInNewContext(
        'work()',
        { work },
        { breakOnSigint: true, displayErrors: false },
      ) as T;
    } catch (error) {
      // It is made in the other context, and so is no instance of this one's Error.
      if ((error as { code?: string }).code !== 'ERR_SCRIPT_EXECUTION_INTERRUPTED') throw error;
      process.emit('SIGINT', 'SIGINT');
    }
  }
}
