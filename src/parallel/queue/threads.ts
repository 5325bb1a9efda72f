// The threads of a queue's worker.
import { type Pool, startPool } from '../threads/pool.js';
import type { Done, Order } from './thread.js';

const THREAD = new URL('thread.js', import.meta.url);

export class Threads {
  private pool: Pool<Order, Done>;
  private running = 0;
  /** The kernels that the present threads have been given. */
  private readonly kernels = new Set<string>();

  constructor(private readonly count: number) {
    this.pool = this.start();
  }

  async run(order: Order): Promise<Done> {
    // V8 compiles the kernel for its first plan's arrays, and runs any later plan 40% slower. So a
    // new search gets new threads, unless the old ones are at work.
    if (order.job === 'kernel' && !this.kernels.has(order.key)) {
      if (this.kernels.size > 0 && this.running === 0) {
        void this.pool.destroy();
        this.pool = this.start();
        this.kernels.clear();
      }
      this.kernels.add(order.key);
    }
    this.running++;
    return this.pool.run(order).finally(() => this.running--);
  }

  destroy(): Promise<void> {
    return this.pool.destroy();
  }

  private start(): Pool<Order, Done> {
    return startPool({ work: THREAD, threads: this.count });
  }
}
