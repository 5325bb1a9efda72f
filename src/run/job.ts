import type { Job } from '../parallel/job.js';
import type { Trace } from '../trace/trace.js';
import { type Run, runner, type RunTask } from './run.js';

export default {
  name: 'replay',
  module: import.meta.url,
  start: runner,
  transport: () => import('./job-transport.js'),
} satisfies Job<Trace, RunTask, Run>;
