// Least recently used: a use sends a copy to the new end of the queue.
import type { EvictionRule } from './rule.js';
import { Queues } from './queues.js';

export class LruOrder extends Queues {
  override used(cache: number, copy: number): void {
    this.removed(cache, copy);
    this.added(cache, copy);
  }
}

export const lru: EvictionRule = { name: 'lru', create: (group) => new LruOrder(group) };
