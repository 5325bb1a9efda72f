import { unknownName } from '../support/errors.js';
import type { EvictionRule } from './eviction.js';
import { lru } from './lru.js';

const RULES: readonly EvictionRule[] = [lru];

export const EVICTION_NAMES = RULES.map(({ name }) => name);

export function evictionRule(name: string): EvictionRule {
  const rule = RULES.find((known) => known.name === name);
  if (rule === undefined) throw unknownName('eviction rule', name, EVICTION_NAMES);
  return rule;
}
