import type { Job } from '../parallel/job.js';
import type { Trace } from '../trace/trace.js';
import { loadPlugin } from './plugins/load.js';
import { type Run, runner, type RunTask } from './run.js';

export default {
  name: 'replay',
  module: import.meta.url,
  async prepare(plugins) {
    for (const [path, sha256] of Object.entries(plugins)) await loadPlugin(path, sha256);
  },
  start: runner,
  transport: () => import('./job-transport.js'),
} satisfies Job<Trace, RunTask, Run>;
