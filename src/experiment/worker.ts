// What each thread of a pool runs.
import { workerData } from 'piscina';
import { type JobName, type Shared, startJob } from './jobs.js';

const { name, shared } = workerData as { name: JobName; shared: Shared<JobName> };

export default startJob(name, shared);
