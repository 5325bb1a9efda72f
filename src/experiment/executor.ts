// Where tasks run: on this thread, or on a pool.
import { availableParallelism } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { DataError, UsageError } from '../support/errors.js';
import type { Watcher } from '../support/progress.js';
import { parseWhole } from '../support/units.js';
import { type JobName, type Reply, type Result, type Shared, startJob, type Task } from './jobs.js';

export interface Executor<J extends JobName> {
  /** How many tasks to keep under way, so that nothing stands idle. */
  width: number;
  run(task: Task<J>): Promise<Result<J>>;
  close(): Promise<void>;
}

/** Where work runs. */
export interface Placement extends Watcher {
  threads: number;
  /** A Redis URL: the work goes to the workers on its queue, and not to threads. */
  redis?: string;
}

/** The same path from src/ and from dist/, since a thread needs compiled code. */
const WORKER = new URL('../../dist/experiment/worker.js', import.meta.url).href;

export function parseThreads(threads: string | number | undefined): number {
  return parseWhole('--threads', String(threads ?? availableParallelism()), 1, 1024);
}

function onThisThread<J extends JobName>(
  name: J,
  shared: Shared<J>,
  signal?: AbortSignal,
): Executor<J> {
  const work = startJob(name, shared);
  let queue: Promise<unknown> = Promise.resolve();
  return {
    width: 1,
    run(task) {
      // Yielding between tasks lets progress be drawn and a signal be heard.
      const result = queue.then(async () => {
        await setImmediate();
        signal?.throwIfAborted();
        return work(task);
      });
      queue = result;
      return result;
    },
    close: () => Promise.resolve(),
  };
}

async function onPool<J extends JobName>(
  name: J,
  shared: Shared<J>,
  threads: number,
  signal?: AbortSignal,
): Promise<Executor<J>> {
  const { Piscina } = await import('piscina');
  const pool = new Piscina<Task<J>, Reply<J>>({
    filename: WORKER,
    workerData: { name, shared },
    minThreads: threads,
    maxThreads: threads,
    // A thread then has its next task at hand when it ends one.
    concurrentTasksPerWorker: 2,
    // Flags such as --input-type are the caller's, and would stop a thread from starting.
    execArgv: [],
  });
  const close = (): Promise<void> => pool.destroy();
  const stop = (): void => void close();
  signal?.addEventListener('abort', stop, { once: true });
  return {
    width: 3 * threads,
    async run(task) {
      signal?.throwIfAborted();
      const reply = await pool.run(task).finally(() => signal?.throwIfAborted());
      if ('result' in reply) return reply.result;
      throw new (reply.kind === 'UsageError' ? UsageError : DataError)(reply.refusal);
    },
    close() {
      signal?.removeEventListener('abort', stop);
      return close();
    },
  };
}

export async function withExecutor<J extends JobName, T>(
  name: J,
  shared: Shared<J>,
  { threads, signal }: Placement,
  use: (executor: Executor<J>) => Promise<T>,
): Promise<T> {
  const executor =
    threads > 1 ? await onPool(name, shared, threads, signal) : onThisThread(name, shared, signal);
  try {
    return await use(executor);
  } finally {
    await executor.close();
  }
}
