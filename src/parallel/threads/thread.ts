// What each thread of a pool runs.
import { workerData } from 'piscina';
import { answer, importJob, type Reply } from '../job.js';

const { module, shared } = workerData as { module: string; shared: unknown };
const work = (await importJob(module)).start(shared);

export default (task: unknown): Reply => answer(work, task);
