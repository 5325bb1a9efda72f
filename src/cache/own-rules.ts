// A user's own eviction and admission rules. They run with their answers checked, since a wrong
// victim would corrupt the lists of copies, and pass for a result or never end.
import { UsageError } from '../support/errors.js';
import { STREAMS } from '../support/random.js';
import { failureOf, type Revision, revisionOfFunction } from '../support/registry.js';
import { admissionRules } from './admission/registry.js';
import type { AdmissionRule } from './admission/rule.js';
import { evictionRules } from './eviction/registry.js';
import type { NamedRule, RuleSite } from './eviction/rule.js';
import { ruleSite } from './rule-site.js';

/** Orders the copies in each cache. A copy is a small positive number that is reused after removal. */
export interface EvictionHandlers {
  added(cache: number, copy: number, object: number): void;
  used(cache: number, copy: number, object: number): void;
  /** The copy has gone, as a victim or for another reason. */
  removed(cache: number, copy: number, object: number): void;
  /** The copy that a cache, which is not empty, should give up. */
  victim(cache: number): number;
}

export interface OwnEvictionRule {
  name: string;
  start(site: RuleSite): EvictionHandlers;
}

/** Marks the rule's kind, by which `--plugin` tells it from a policy. */
export function defineEviction(rule: OwnEvictionRule): OwnEvictionRule & { kind: 'eviction' } {
  return { ...rule, kind: 'eviction' };
}

/** Likewise, and infers the type of the rule's value. */
export function defineAdmission<T = undefined>(
  rule: AdmissionRule<T>,
): AdmissionRule<T> & { kind: 'admission' } {
  return { ...rule, kind: 'admission' };
}

/** The caller may not be TypeScript. */
function checkShape(kind: string, rule: unknown): void {
  const { name, start } = Object(rule) as Record<string, unknown>;
  if (typeof name !== 'string' || typeof start !== 'function')
    throw new UsageError(`An ${kind} rule needs a name and a start function.`);
}

function guarded<A extends unknown[], T>(
  what: string,
  when: () => string,
  work: (...values: A) => T,
): (...values: A) => T {
  return (...values) => {
    try {
      return work(...values);
    } catch (error) {
      throw failureOf(what, when(), error);
    }
  };
}

const HANDLERS = ['added', 'used', 'removed', 'victim'] as const;
const TO_START = (): string => 'to start';

function checkedEviction(rule: OwnEvictionRule): NamedRule {
  const what = `eviction rule ${rule.name}`;
  const create: NamedRule['create'] = (group, run) => {
    const site = ruleSite(group, run, STREAMS.eviction);
    const own = rule.start(site);
    const missing = HANDLERS.find((name) => typeof own?.[name] !== 'function');
    if (missing) throw new Error(`start must return an object with a function named ${missing}`);
    const when = (): string => `at request ${site.request() + 1}`;
    const holders = new Map<number, number>();
    return {
      grow: () => undefined,
      admits: () => true,
      added: guarded(what, when, (cache, copy, object) => {
        holders.set(copy, cache);
        own.added(cache, copy, object);
      }),
      used: guarded(what, when, (cache, copy) => own.used(cache, copy, group.objectOf(copy))),
      removed: guarded(what, when, (cache, copy, object) => {
        holders.delete(copy);
        own.removed(cache, copy, object);
      }),
      victim: guarded(what, when, (cache) => {
        const copy = own.victim(cache);
        if (holders.get(copy) === cache) return copy;
        throw new Error(`victim(${cache}) gave ${copy}, which is not a copy that this cache holds`);
      }),
    };
  };
  return { name: rule.name, create: guarded(what, TO_START, create) };
}

function checkedAdmission(rule: AdmissionRule): AdmissionRule {
  const what = `admission rule ${rule.name}`;
  const start: AdmissionRule['start'] = (site, value) => {
    const admits = rule.start(site, value);
    if (typeof admits !== 'function') throw new Error('start must return a function');
    const when = (): string => `at request ${site.request() + 1}`;
    return guarded(what, when, (cache, object) => {
      const answer: unknown = admits(cache, object);
      if (typeof answer === 'boolean') return answer;
      throw new Error(`it answered ${String(answer)}, which is not true or false`);
    });
  };
  return { name: rule.name, value: rule.value, start: guarded(what, TO_START, start) };
}

export function addEviction(rule: OwnEvictionRule, revision?: Revision): void {
  checkShape('eviction', rule);
  evictionRules.add(checkedEviction(rule), revision ?? revisionOfFunction(rule));
}

export function addAdmission(rule: AdmissionRule, revision?: Revision): void {
  checkShape('admission', rule);
  if (rule.value !== undefined && !('parse' in Object(rule.value))) {
    throw new UsageError(
      `Declare ${rule.name}'s value with parameters.share, parameters.whole or the like.`,
    );
  }
  admissionRules.add(checkedAdmission(rule), revision ?? revisionOfFunction(rule));
}

/** Adds a rule to those that `evict` takes. */
export function registerEviction(rule: OwnEvictionRule): void {
  addEviction(rule);
}

/** Adds a rule to those that `admit` takes. */
export function registerAdmission<T>(rule: AdmissionRule<T>): void {
  addAdmission(rule);
}
