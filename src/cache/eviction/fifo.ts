// First in, first out: uses change nothing.
import type { EvictionRule } from './rule.js';
import { Queues } from './queues.js';

export const fifo: EvictionRule = { name: 'fifo', create: (group) => new Queues(group) };
