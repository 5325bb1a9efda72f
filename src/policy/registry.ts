import { randomUUID } from 'node:crypto';
import { unknownName, UsageError } from '../support/errors.js';
import { quote } from '../support/text.js';
import { browser } from './browser.js';
import { carp } from './carp.js';
import { checked } from './checked.js';
import { digest } from './digest.js';
import { home } from './home.js';
import { icp } from './icp.js';
import { isolated } from './isolated.js';
import type { Parameter, Policy } from './policy.js';
import { pooled } from './pooled.js';
import { selfish } from './selfish.js';
import { shared } from './shared.js';
import { summary } from './summary.js';
import { tree } from './tree.js';
import { twoExit } from './two-exit.js';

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
const revisions = new Map<string, string>();

export function policies(): readonly Policy[] {
  return [...BUILT_IN, ...registered];
}

/** Only these are known to other threads. */
export function isBuiltIn(policy: Policy): boolean {
  return BUILT_IN.includes(policy);
}

/** Adds a policy to those that `replay` and `sweep` know. */
export function registerPolicy<P extends Record<string, unknown>>(policy: Policy<P>): void {
  // Nothing shows whether its code is what it was, so no run from an earlier process stands for it.
  registerRevision(policy, randomUUID());
}

/** What tells the versions of a user's policy apart. A built-in one has coopcache's version. */
export function revisionOf(spec: string): string | undefined {
  return revisions.get(spec.split(':')[0]);
}

export function registerRevision(policy: Policy, revision: string): void {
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
  if (policies().some((known) => known.name === name)) {
    throw new UsageError(`There is already a policy named ${name}.`);
  }
  registered.push(checked(policy));
  revisions.set(name, revision);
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
