import { Piscina } from 'piscina';

export interface Pool<Task, Reply> {
  run(task: Task): Promise<Reply>;
  /** Ends the threads at once. Tasks that are under way fail. */
  destroy(): Promise<void>;
}

interface PoolOptions {
  /** A module whose default export does a task. */
  work: URL;
  threads: number;
  tasksPerThread?: number;
  /** Each thread finds this in `workerData`. */
  data?: object;
}

export function startPool<Task, Reply>({
  work,
  threads,
  tasksPerThread = 1,
  data,
}: PoolOptions): Pool<Task, Reply> {
  const pool = new Piscina<Task, Reply>({
    filename: new URL('entry.cjs', import.meta.url).href,
    workerData: { ...data, work: work.href },
    minThreads: threads,
    maxThreads: threads,
    concurrentTasksPerWorker: tasksPerThread,
    // Flags such as --input-type are the caller's, and would stop a thread from starting.
    execArgv: [],
  });
  let destroyed: Promise<void> | undefined;
  return {
    run: (task) => pool.run(task),
    destroy() {
      // A thread may answer a task that this has just cancelled, which the pool calls an error.
      pool.on('error', () => undefined);
      // A second call would end first, and the pool would then replace the threads as they exit.
      return (destroyed ??= pool.destroy());
    },
  };
}
