// The threads of a queue's worker.
import type { Job } from '../job.js';
import { type Pool, startPool } from '../threads/pool.js';
import type { BatchResult, ThreadBatch } from './thread.js';
import type { Received } from './transport.js';

const THREAD = new URL('thread.js', import.meta.url);

export class Threads {
  private pool: Pool<ThreadBatch, BatchResult>;
  private running = 0;
  /** The shared data that these threads have had from jobs that prefer new threads. */
  private readonly keys = new Set<string>();

  constructor(private readonly threads: number) {
    this.pool = startPool({ work: THREAD, threads });
  }

  async run({ module, prefersNewThreads }: Job, batch: Received): Promise<BatchResult> {
    if (prefersNewThreads && !this.keys.has(batch.key)) {
      if (this.keys.size > 0 && this.running === 0) {
        void this.pool.destroy();
        this.pool = startPool({ work: THREAD, threads: this.threads });
        this.keys.clear();
      }
      this.keys.add(batch.key);
    }
    this.running++;
    return this.pool.run({ ...batch, module }).finally(() => this.running--);
  }

  destroy(): Promise<void> {
    return this.pool.destroy();
  }
}
