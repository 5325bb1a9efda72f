// What each thread of a pool runs.
import { workerData } from 'piscina';
import { answer, type JobName, type Reply, type Shared, startJob, type Task } from '../jobs.js';

const { name, shared } = workerData as { name: JobName; shared: Shared<JobName> };
const work = startJob(name, shared);

export default function run(task: Task<JobName>): Reply<JobName> {
  return answer(work, task);
}
