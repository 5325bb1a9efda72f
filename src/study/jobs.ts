import type { Job } from '../parallel/job.js';
import replayJob from '../run/job.js';
import kernelJob from './table4/kernel/job.js';

/** The jobs that a worker takes from the queue. */
export const JOBS = [kernelJob, replayJob] as Job[];
