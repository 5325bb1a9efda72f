// Admission rules as users write them: `name` or `name=value`.
import { UsageError } from '../../support/errors.js';
import { expandEach, expandRange, type ListOption, splitList } from '../../support/lists.js';
import { STREAMS } from '../../support/random.js';
import { Registry } from '../../support/registry.js';
import type { CacheGroup } from '../cache-group.js';
import type { RunView } from '../eviction/rule.js';
import { ruleSite } from '../rule-site.js';
import { all, chance, nth, size } from './built-in.js';
import type { AdmissionRule } from './rule.js';

export const admissionRules = new Registry<AdmissionRule>('admission rule', [
  all,
  nth,
  size,
  chance,
]);

const partsOf = (spec: string): [name: string, text?: string] =>
  spec.split(/=(.*)/s) as [string, string?];

export const admissionName = (spec: string): string => partsOf(spec)[0];

/** Writes out ranges such as `nth=2..4`. */
export function splitAdmissions(flag: string, list: ListOption): string[] {
  return expandEach(flag, splitList(flag, list), (spec) => {
    const [name, text] = partsOf(spec);
    return text === undefined ? [name] : expandRange(flag, text).map((each) => `${name}=${each}`);
  });
}

export function parseAdmission(spec: string): { rule: AdmissionRule; value: unknown } {
  const [name, text] = partsOf(spec);
  if (name.includes(':'))
    throw new UsageError(`Write an admission rule with =, as in --admit nth=2. Got "${spec}".`);
  const rule = admissionRules.named(name);
  if (rule.value === undefined && text !== undefined)
    throw new UsageError(`--admit ${name} takes no value.`);
  return { rule, value: rule.value?.parse(text, 1, `--admit ${name}`) };
}

/** A user's rule stays as it was written, since stored runs are read without its plugin. */
export function canonicalAdmission(spec: string): string {
  const name = admissionName(spec);
  return admissionRules.isBuiltIn(name) ? `${name}=${String(parseAdmission(spec).value)}` : spec;
}

/** Puts the rule in front of `store`, so it holds in every storage model and costs other runs nothing. */
export function admitBy(spec: string, group: CacheGroup, run: RunView): void {
  const { rule, value } = parseAdmission(spec);
  const admits = rule.start(ruleSite(group, run, STREAMS.admission), value);
  const store = group.store.bind(group);
  group.store = (cache, object) => {
    if (admits(cache, object)) store(cache, object);
  };
}
