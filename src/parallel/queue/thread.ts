// What each thread of a queue's worker runs. BullMQ renews locks from a timer on the main thread,
// so a long task there would look like a dead worker.
import { LRUCache } from 'lru-cache';
import { errorMessage } from '../../support/errors.js';
import { answer, importJob, type Reply } from '../job.js';
import type { Received } from './transport.js';

/** The columns of `shared` are on shared memory, so passing it with each batch copies little. */
export type ThreadBatch = Received & { module: string };

export interface BatchResult {
  answers: Reply[];
  ms: number;
}

/** Started jobs are kept, because they may cache work between tasks. */
const started = new LRUCache<string, (task: unknown) => unknown>({ max: 2 });

export default async function run(batch: ThreadBatch): Promise<BatchResult> {
  const { module, key, shared, tasks } = batch;
  const work = started.get(key) ?? (await importJob(module)).start(shared);
  started.set(key, work);
  const start = performance.now();
  const answers = tasks.map((task) => {
    try {
      return answer(work, task);
    } catch (error) {
      // The tasks of a batch are unrelated, so one failure must not fail the others.
      return { refusal: `A task failed on a worker: ${errorMessage(error)}`, kind: 'DataError' };
    }
  });
  return { answers, ms: performance.now() - start };
}
