// Where tasks run: on this thread, on a pool, or on a queue's workers.
import { availableParallelism } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { LIMITS } from '../support/limits.js';
import { parseWhole } from '../support/units.js';
import { type Executor, type Job, type Placement, refusalError, type Reply } from './job.js';
import type { KeptPool } from './options.js';

const THREAD = new URL('threads/thread.js', import.meta.url);

export function parseThreads(threads: string | number | undefined): number {
  return parseWhole('--threads', String(threads ?? availableParallelism()), 1, LIMITS.threads);
}

function onThisThread<Task, Result>(
  work: (task: Task) => Result,
  signal?: AbortSignal,
): Executor<Task, Result> {
  let queue: Promise<unknown> = Promise.resolve();
  return {
    width: 1,
    cores: 1,
    run(task) {
      // Yielding between tasks lets progress be drawn and a signal be handled.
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

async function onPool<Task, Result>(
  data: { module: string; shared: unknown },
  { threads, signal, plugins }: Placement,
): Promise<Executor<Task, Result>> {
  const { startPool } = await import('./threads/pool.js');
  // Each thread is given two tasks, so that it does not wait for the next when it ends one.
  const pool = startPool<Task, Reply<Result>>({
    work: THREAD,
    threads,
    tasksPerThread: 2,
    data: { ...data, plugins },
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

export async function withExecutor<Shared, Task, Result, T>(
  job: Job<Shared, Task, Result>,
  shared: Shared,
  placement: Placement,
  use: (executor: Executor<Task, Result>) => Promise<T>,
): Promise<T> {
  const { threads, redis, signal, kept } = placement;
  if (kept !== undefined && threads > 1 && (kept.shared ??= shared) === shared) {
    kept.executor ??= onPool({ module: job.module, shared }, placement);
    return use((await kept.executor) as Executor<Task, Result>);
  }
  let executor: Executor<Task, Result>;
  if (redis !== undefined) {
    const { onQueue } = await import('./queue/coordinator.js');
    executor = await onQueue(job, shared, redis, placement);
  } else if (threads > 1) executor = await onPool({ module: job.module, shared }, placement);
  else executor = onThisThread(job.start(shared), signal);
  try {
    return await use(executor);
  } finally {
    await executor.close();
  }
}

export async function withKeptPool<T>(use: (kept: KeptPool) => Promise<T>): Promise<T> {
  const kept: KeptPool = {};
  try {
    return await use(kept);
  } finally {
    await (await kept.executor)?.close();
  }
}
