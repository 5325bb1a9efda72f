// What each thread of a queue's worker runs. BullMQ renews locks from a timer on the main thread,
// so a replay there would look like a dead worker.
import { LRUCache } from 'lru-cache';
import { errorMessage } from '../../support/errors.js';
import { answer, type JobName, type Reply, type Shared, startJob, type Task } from '../jobs.js';

export interface Order {
  job: JobName;
  /** Names `shared`, whose columns are on shared memory and so cost nothing to pass again. */
  key: string;
  shared: Shared<JobName>;
  tasks: Task<JobName>[];
}

export interface Done {
  answers: Reply<JobName>[];
  ms: number;
}

/** A started job remembers much between tasks, such as the kernel's first exits. */
const started = new LRUCache<string, ReturnType<typeof startJob<JobName>>>({ max: 2 });

export default function run({ job, key, shared, tasks }: Order): Done {
  const work = started.get(key) ?? startJob(job, shared);
  started.set(key, work);
  const start = performance.now();
  const answers = tasks.map((task) => {
    try {
      return answer(work, task);
    } catch (error) {
      // Which tasks share a batch is chance, so one that fails must not take the others with it.
      return { refusal: `A task failed on a worker: ${errorMessage(error)}`, kind: 'DataError' };
    }
  });
  return { answers, ms: performance.now() - start };
}
