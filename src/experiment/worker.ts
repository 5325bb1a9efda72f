// What each thread of a pool runs.
import { workerData } from 'piscina';
import { UserError } from '../support/errors.js';
import { type JobName, type Reply, type Shared, startJob, type Task } from './jobs.js';

const { name, shared } = workerData as { name: JobName; shared: Shared<JobName> };
const work = startJob(name, shared);

export default function run(task: Task<JobName>): Reply<JobName> {
  try {
    return { result: work(task) };
  } catch (error) {
    if (error instanceof UserError) return { refusal: error.message, kind: error.name };
    throw error;
  }
}
