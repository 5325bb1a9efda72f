// Where tasks run: on this thread, on a pool, or on a queue's workers.
import { availableParallelism } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { LIMITS } from '../support/limits.js';
import type { Watcher } from '../support/progress.js';
import { parseWhole } from '../support/units.js';
import {
  type JobName,
  refusalError,
  type Reply,
  type TaskResult,
  type Shared,
  startJob,
  type Task,
} from './jobs.js';

export interface Executor<J extends JobName> {
  /** How many tasks to keep under way, so that nothing stands idle. */
  width: number;
  /** How many tasks can run at once. On a queue it changes as workers come and go. */
  cores: number;
  run(task: Task<J>): Promise<TaskResult<J>>;
  close(): Promise<void>;
}

/** Where work runs. */
export interface Placement extends Watcher {
  threads: number;
  /** A Redis URL: the work goes to the workers on its queue, and not to threads. */
  redis?: string;
}

const THREAD = new URL('threads/thread.js', import.meta.url);

export function parseThreads(threads: string | number | undefined): number {
  return parseWhole('--threads', String(threads ?? availableParallelism()), 1, LIMITS.threads);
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
    cores: 1,
    run(task) {
      // Yielding between tasks lets progress be drawn and a signal be heard.
      const result = queue.then(async () => {
        await setImmediate();
        signal?.throwIfAborted();
        return work(task);
      });
      queue = result.catch(() => undefined);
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
  const { startPool } = await import('./threads/pool.js');
  // With two tasks, a thread has its next at hand when it ends one.
  const pool = startPool<Task<J>, Reply<J>>({
    work: THREAD,
    threads,
    tasksPerThread: 2,
    data: { name, shared },
  });
  const stop = (): void => void pool.destroy();
  signal?.addEventListener('abort', stop, { once: true });
  return {
    width: 3 * threads,
    cores: threads,
    async run(task) {
      signal?.throwIfAborted();
      const reply = await pool.run(task).finally(() => signal?.throwIfAborted());
      if ('result' in reply) return reply.result;
      throw refusalError(reply);
    },
    close() {
      signal?.removeEventListener('abort', stop);
      return pool.destroy();
    },
  };
}

async function open<J extends JobName>(
  name: J,
  shared: Shared<J>,
  placement: Placement,
): Promise<Executor<J>> {
  const { threads, redis, signal } = placement;
  if (redis !== undefined) {
    const { onQueue } = await import('./queue/coordinator.js');
    return onQueue(name, shared, redis, placement);
  }
  return threads > 1 ? onPool(name, shared, threads, signal) : onThisThread(name, shared, signal);
}

export async function withExecutor<J extends JobName, T>(
  name: J,
  shared: Shared<J>,
  placement: Placement,
  use: (executor: Executor<J>) => Promise<T>,
): Promise<T> {
  const executor = await open(name, shared, placement);
  try {
    return await use(executor);
  } finally {
    await executor.close();
  }
}
