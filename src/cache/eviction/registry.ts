import { unknownName } from '../../support/errors.js';
import type { EvictionRule } from './rule.js';
import { fifo } from './fifo.js';
import { gdsf } from './gdsf.js';
import { lfuda } from './lfuda.js';
import { lfu } from './lfu.js';
import { lru } from './lru.js';
import { random } from './random.js';
import { s3fifo } from './s3fifo.js';
import { sieve } from './sieve.js';

const RULES: readonly EvictionRule[] = [lru, fifo, random, lfu, gdsf, lfuda, sieve, s3fifo];

export const EVICTION_NAMES = RULES.map(({ name }) => name);

export function evictionRule(name: string): EvictionRule {
  const rule = RULES.find((known) => known.name === name);
  if (rule === undefined) throw unknownName('eviction rule', name, EVICTION_NAMES);
  return rule;
}
