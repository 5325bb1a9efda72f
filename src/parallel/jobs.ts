// The kinds of work that a thread can take. A job is started once with data that all its tasks
// share, and both that data and the tasks are plain, so that they can pass between threads.
import { gridEvaluator } from '../study/table4/kernel/evaluator.js';
import type { KernelPlan } from '../study/table4/kernel/plan.js';
import { DataError, UsageError, UserError } from '../support/errors.js';
import { runner } from '../run/run.js';

const JOBS = {
  replay: runner,
  kernel: ({ plan, steps }: { plan: KernelPlan; steps: number }) => gridEvaluator(plan, steps),
};

export type JobName = keyof typeof JOBS;
export type Shared<J extends JobName> = Parameters<(typeof JOBS)[J]>[0];
export type Task<J extends JobName> = Parameters<ReturnType<(typeof JOBS)[J]>>[0];
export type TaskResult<J extends JobName> = ReturnType<ReturnType<(typeof JOBS)[J]>>;

/** An error that is thrown across threads loses its class, so a user's mistake comes as data. */
export type Reply<J extends JobName> = { result: TaskResult<J> } | Refusal;

interface Refusal {
  refusal: string;
  kind: string;
}

export function startJob<J extends JobName>(
  name: J,
  shared: Shared<J>,
): (task: Task<J>) => TaskResult<J> {
  const start = JOBS[name] as (shared: Shared<J>) => (task: Task<J>) => TaskResult<J>;
  return start(shared);
}

export function answer<J extends JobName>(
  work: (task: Task<J>) => TaskResult<J>,
  task: Task<J>,
): Reply<J> {
  try {
    return { result: work(task) };
  } catch (error) {
    if (error instanceof UserError) return { refusal: error.message, kind: error.name };
    throw error;
  }
}

export function refusalError({ refusal, kind }: Refusal): UserError {
  return new (kind === 'UsageError' ? UsageError : DataError)(refusal);
}
