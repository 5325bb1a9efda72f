import { Registry } from '../../support/registry.js';
import type { NamedRule } from './rule.js';
import { arc } from './arc.js';
import { belady } from './belady.js';
import { fifo } from './fifo.js';
import { gdsf } from './gdsf.js';
import { lfuda } from './lfuda.js';
import { lfu } from './lfu.js';
import { lru } from './lru.js';
import { random } from './random.js';
import { s3fifo } from './s3fifo.js';
import { sieve } from './sieve.js';
import { wtinylfu } from './wtinylfu.js';

export const evictionRules = new Registry<NamedRule>('eviction rule', [
  lru,
  fifo,
  random,
  lfu,
  gdsf,
  lfuda,
  sieve,
  s3fifo,
  arc,
  wtinylfu,
  belady,
]);

/** The built-in rules. */
export const EVICTION_NAMES = evictionRules.names();

export const evictionRule = (name: string): NamedRule => evictionRules.named(name);
