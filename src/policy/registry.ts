import { createHash, randomUUID } from 'node:crypto';
import { oneOf, unknownName, UsageError } from '../support/errors.js';
import { quote } from '../support/text.js';
import { browser } from './built-in/browser/browser.js';
import { carp } from './built-in/carp.js';
import { checked } from './checked.js';
import { digest } from './built-in/digest.js';
import { home } from './built-in/home.js';
import { icp } from './built-in/icp.js';
import { isolated } from './built-in/isolated.js';
import type { Parameter, Policy } from './policy.js';
import { pooled } from './built-in/pooled.js';
import { selfish } from './built-in/selfish/selfish.js';
import { shared } from './built-in/shared/shared.js';
import { summary } from './built-in/summary/summary.js';
import { tree } from './built-in/tree.js';
import { twoExit } from './built-in/two-exit/two-exit.js';

/** What tells the versions of a user's policy apart. A built-in one has coopcache's version. */
interface Revision {
  sha256: string;
  /** A sweep reuses only the runs that have the same. */
  reuseKey: string;
}

const BUILT_IN: readonly Policy[] = [
  isolated,
  icp,
  summary,
  digest,
  carp,
  home,
  twoExit,
  pooled,
  tree,
  selfish,
  shared,
  browser,
];
const registered: Policy[] = [];
const revisions = new Map<string, Revision>();

export function policies(): readonly Policy[] {
  return [...BUILT_IN, ...registered];
}

/** Only these are known to other threads. */
export function isBuiltIn(policy: Policy): boolean {
  return BUILT_IN.includes(policy);
}

/** Adds a policy to those that `replay` and `sweep` know. */
export function registerPolicy<P extends Record<string, unknown>>(policy: Policy<P>): void {
  addPolicy(policy);
  // The values that it closes over do not show, so no run from an earlier process stands for it.
  revisions.set(policy.name, { sha256: hashOf(policy.start.toString()), reuseKey: randomUUID() });
}

/** Adds the policy of a module, whose file holds `source`. */
export function registerPlugin(policy: Policy, source: Uint8Array): void {
  addPolicy(policy);
  const sha256 = hashOf(source);
  revisions.set(policy.name, { sha256, reuseKey: sha256 });
}

export function revisionOf(spec: string): Revision | undefined {
  return revisions.get(spec.split(':')[0]);
}

function hashOf(source: string | Uint8Array): string {
  return createHash('sha256').update(source).digest('hex');
}

function addPolicy(policy: Policy): void {
  // The caller may not be TypeScript.
  const { name, start, parameters } = { ...policy } as Partial<Record<string, unknown>>;
  if (typeof name !== 'string' || typeof start !== 'function' || !(parameters instanceof Object)) {
    throw new UsageError('A policy needs a name, an object of parameters and a start function.');
  }
  if (!/^[a-z][a-z\d-]*$/.test(name)) {
    throw new UsageError(
      `${quote(name)} cannot name a policy: use lower-case letters, digits and hyphens.`,
    );
  }
  const plain = Object.entries<Partial<Parameter<unknown>>>(policy.parameters).find(
    ([, each]) => !each?.parse,
  );
  if (plain !== undefined)
    throw new UsageError(
      `Declare ${name}'s ${plain[0]} with parameters.share, parameters.whole or the like.`,
    );
  if (policy.asks !== undefined)
    oneOf(`${name}'s asks`, String(policy.asks), ['by-query', 'parents']);
  if (policies().some((known) => known.name === name)) {
    throw new UsageError(`There is already a policy named ${name}.`);
  }
  registered.push(checked(policy));
}

export function policyNamed(name: string): Policy {
  const policy = policies().find((known) => known.name === name);
  if (policy !== undefined) return policy;
  throw unknownName(
    'policy',
    name,
    policies().map((known) => known.name),
  );
}
