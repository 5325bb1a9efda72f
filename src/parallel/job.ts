// What this folder knows of the work that it runs. A job is started once with data that all its
// tasks share. That data, the tasks and their results are plain, so they can pass between threads.
import { DataError, UsageError, UserError } from '../support/errors.js';
import type { Watcher } from '../support/progress.js';
import type { Transport } from './queue/transport.js';
import type { KeptPool } from './options.js';

/** Modules of the user's that a job needs: each one's hash, by its path. */
export type Plugins = Record<string, string>;

export interface Job<Shared = unknown, Task = unknown, Result = unknown> {
  /** A worker finds the job by this name. */
  name: string;
  /** The URL of the module whose default export is this job, for a thread to import. */
  module: string;
  /** Called on each thread of a pool before `start`, if the placement has plugins. */
  prepare?(plugins: Plugins): Promise<void>;
  start(shared: Shared): (task: Task) => Result;
  /** Whether a worker should replace its threads when the job comes with other shared data. */
  prefersNewThreads?: boolean;
  /** Imported on demand, so that only a run with --redis loads the queue's libraries. */
  transport(): Promise<Transport<Shared, Task, Result>>;
}

export interface Executor<Task, Result> {
  /** How many tasks to keep under way, so that no core is idle. */
  width: number;
  /** How many tasks can run at once. On a queue it changes as workers come and go. */
  cores: number;
  run(task: Task): Promise<Result>;
  close(): Promise<void>;
}

/** Where work runs. */
export interface Placement extends Watcher {
  threads: number;
  /** A Redis URL: the work goes to the workers on its queue, and not to threads. */
  redis?: string;
  plugins?: Plugins;
  kept?: KeptPool;
}

/** An error that is thrown across threads loses its class, so a user's mistake comes as data. */
export type Reply<Result = unknown> = { result: Result } | { refusal: string; kind: string };

export async function importJob(module: string): Promise<Job> {
  return ((await import(module)) as { default: Job }).default;
}

export function answer(work: (task: unknown) => unknown, task: unknown): Reply {
  try {
    return { result: work(task) };
  } catch (error) {
    if (error instanceof UserError) return { refusal: error.message, kind: error.name };
    throw error;
  }
}

export function refusalError({ refusal, kind }: { refusal: string; kind: string }): UserError {
  return new (kind === 'UsageError' ? UsageError : DataError)(refusal);
}
