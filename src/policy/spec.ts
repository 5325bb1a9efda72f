// Policies as users write them: `name:key=value:flag`.
import { distinct } from '../support/collections.js';
import { unknownName, UsageError } from '../support/errors.js';
import { expandEach, type ListOption, product, splitList } from '../support/lists.js';
import type { Conditions, Policy } from './policy.js';
import { policies, policyNamed } from './registry.js';

/** Colons separate the parts of a policy, except in a name such as `10.0.0.1:80` or `[::1]:80`. */
function partsOf(spec: string): string[] {
  const parts: string[] = [];
  for (const piece of spec.split(':')) {
    const last = parts.at(-1) ?? '';
    const inName = last.startsWith('names=') && (/^\d/.test(piece) || /\[[^\]]*$/.test(last));
    parts.push(inName ? `${parts.pop()}:${piece}` : piece);
  }
  return parts;
}

/**
 * Writes out the lists and ranges within a list of policies. A comma starts the next policy,
 * unless what follows is no policy and continues a value, as in `two-exit:dup=0,0.5`.
 */
export function expandPolicies(option: ListOption): string[] {
  const specs: string[] = [];
  for (const item of splitList('--policy', option)) {
    const [name] = item.split(':');
    const last = specs.at(-1) ?? '';
    const continues = !policies().some((policy) => policy.name === name) && isValueOf(last, item);
    specs.push(continues ? `${specs.pop()},${item}` : item);
  }
  const expanded = expandEach('--policy', specs, (spec) => {
    const parts = partsOf(spec).map((part) => {
      const [, key, values] = /^([^=]*=)(.*)$/s.exec(part) ?? [];
      if (key === undefined) return [part];
      return expandEach('--policy', values.split(',')).map((value) => key + value);
    });
    return product<Record<number, string>>({ ...parts }).map((row) => Object.values(row).join(':'));
  });
  return distinct(expanded);
}

/** Whether `item` opens with a further value for the last parameter of `spec`, and is no misspelt policy. */
function isValueOf(spec: string, item: string): boolean {
  const [name, ...settings] = partsOf(spec);
  const [, key] = /^([^=]*)=/.exec(settings.at(-1) ?? '') ?? [];
  if (key === undefined) return false;
  const text = partsOf(`${key}=${item}`)[0].slice(key.length + 1);
  return (
    /^[\d.]|\//.test(text) ||
    !!policyNamed(name).parameters[key]?.syntax?.split(/[|[]/).includes(text)
  );
}

export interface ParsedPolicy {
  policy: Policy;
  /** Every parameter, with defaults filled in, except for `unrecorded` ones. */
  parameters: Record<string, unknown>;
}

export function parsePolicy(spec: string, caches: number): ParsedPolicy {
  const [name, ...settings] = partsOf(spec);
  const policy = policyNamed(name);
  const declared = new Map(Object.entries(policy.parameters));
  const given = new Map<string, string>();
  for (const setting of settings) {
    const [key, value] = setting.split(/=(.*)/s);
    const parameter = declared.get(key);
    if (parameter === undefined) throw unknownName(`${name} parameter`, key, [...declared.keys()]);
    if (given.has(key)) throw new UsageError(`${name}:${key} is given twice.`);
    if (value === undefined && parameter.syntax !== undefined) {
      throw new UsageError(`${name}:${key} needs a value: ${key}=${parameter.syntax}.`);
    }
    given.set(key, value ?? 'true');
  }
  const parameters = Object.fromEntries(
    [...declared].flatMap(([key, p]) => {
      const value = p.parse(given.get(key), caches, `${name}:${key}`);
      return 'unrecorded' in p && value === p.unrecorded ? [] : [[key, value]];
    }),
  );
  return { policy, parameters };
}

/** Why a policy cannot run under the given conditions, if it cannot. */
export function refusal(
  { policy, parameters }: ParsedPolicy,
  conditions: Conditions,
): string | undefined {
  if (policy.makesRoom && conditions.admit !== undefined)
    return `${policy.name} stores by its own rules, and cannot use --admit.`;
  const reason = policy.refuses?.(conditions, parameters);
  return reason ? `${policy.name} ${reason}.` : undefined;
}
