// What each thread of a pool runs.
import { workerData } from 'piscina';
import { answer, importJob, type Plugins, type Reply } from '../job.js';

const {
  module,
  shared,
  plugins = {},
} = workerData as { module: string; shared: unknown; plugins?: Plugins };
const job = await importJob(module);
let work: (task: unknown) => unknown;
try {
  if (Object.keys(plugins).length > 0) await job.prepare?.(plugins);
  work = job.start(shared);
} catch (error) {
  // A user's mistake reaches the command only as the answer to a task.
  work = () => {
    throw error;
  };
}

export default (task: unknown): Reply => answer(work, task);
