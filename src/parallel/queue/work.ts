// A worker's options. Nothing of Redis is loaded until they have been read.
import { UsageError } from '../../support/errors.js';
import type { Watcher } from '../../support/progress.js';
import { parseDuration, parsePeriod } from '../../support/units.js';
import { parseThreads } from '../executor.js';
import type { Job } from '../job.js';
import { parseAddress } from './address.js';

export interface WorkerOptions extends Watcher {
  /** A Redis URL. */
  redis: string;
  threads?: string | number;
  /** How long a silent worker keeps its batches. A bare number is seconds. */
  lockTime?: string | number;
  /** End after this long without a batch. */
  idleTime?: string | number;
}

export interface WorkerResult {
  batches: number;
}

/** Takes work from the queue until `signal` is aborted or `idleTime` has passed. @internal */
export async function runWorker(
  options: WorkerOptions,
  jobs: readonly Job[],
): Promise<WorkerResult> {
  const { lockTime = '20s', idleTime, signal, onProgress, onNotice } = options;
  const address = parseAddress(options.redis);
  const threads = parseThreads(options.threads);
  const lockMs = Math.round(parseDuration('--lock-time', String(lockTime)));
  if (lockMs < 1000 || lockMs > 3_600_000) throw new UsageError('--lock-time must be 1s to 1h.');
  const idleMs = idleTime === undefined ? Infinity : parsePeriod('--idle-time', String(idleTime));
  const { Connections } = await import('./connection.js');
  const { Server } = await import('./serve.js');
  try {
    const plan = { jobs, address, threads, lockMs, idleMs, signal, onProgress, onNotice };
    return { batches: await new Server(await Connections.open(address, signal), plan).run() };
  } catch (error) {
    if (!signal?.aborted || error !== signal.reason) throw error;
    return { batches: 0 };
  }
}
