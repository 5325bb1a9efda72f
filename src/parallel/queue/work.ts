// A worker's options. Nothing of Redis is loaded until they have been read.
import { UsageError } from '../../support/errors.js';
import type { Watcher } from '../../support/progress.js';
import { parseDuration, parsePeriod } from '../../support/units.js';
import { parseThreads } from '../executor.js';
import { type Address, parseAddress } from './address.js';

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

/** @internal */
export interface WorkerPlan extends Watcher {
  address: Address;
  threads: number;
  lockMs: number;
  idleMs: number;
}

/** Takes work from the queue until `signal` is aborted or `idleTime` has passed. */
export async function runWorker(options: WorkerOptions): Promise<WorkerResult> {
  const { lockTime = '20s', idleTime, signal, onProgress, onNotice } = options;
  const address = parseAddress(options.redis);
  const threads = parseThreads(options.threads);
  const lockMs = Math.round(parseDuration('--lock-time', String(lockTime)));
  if (lockMs < 1000 || lockMs > 3_600_000) throw new UsageError('--lock-time must be 1s to 1h.');
  const idleMs = idleTime === undefined ? Infinity : parsePeriod('--idle-time', String(idleTime));
  const { serve } = await import('./serve.js');
  return serve({ address, threads, lockMs, idleMs, signal, onProgress, onNotice }).catch(
    (error: unknown) => {
      if (!signal?.aborted || error !== signal.reason) throw error;
      return { batches: 0 };
    },
  );
}
