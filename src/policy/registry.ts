import { oneOf, UsageError } from '../support/errors.js';
import { Registry, type Revision, revisionOfFunction } from '../support/registry.js';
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

export const policyRegistry = new Registry<Policy>('policy', [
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
]);

export const policies = (): readonly Policy[] => policyRegistry.all();

export const policyNamed = (name: string): Policy => policyRegistry.named(name);

export const isBuiltIn = ({ name }: Policy): boolean => policyRegistry.isBuiltIn(name);

/** Adds a policy to those that `replay` and `sweep` know. */
export function registerPolicy<P extends Record<string, unknown>>(policy: Policy<P>): void {
  addPolicy(policy);
}

export function addPolicy(policy: Policy, revision?: Revision): void {
  // The caller may not be TypeScript.
  const { name, start, parameters } = { ...policy } as Partial<Record<string, unknown>>;
  if (typeof name !== 'string' || typeof start !== 'function' || !(parameters instanceof Object)) {
    throw new UsageError(
      'A policy needs a name, an object of parameters and a start function. Make a rule with defineEviction or defineAdmission.',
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
  policyRegistry.add(checked(policy), revision ?? revisionOfFunction(policy));
}
