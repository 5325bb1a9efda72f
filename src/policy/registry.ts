import { unknownName } from '../support/errors.js';
import { carp } from './carp.js';
import { icp } from './icp.js';
import { isolated } from './isolated.js';
import type { Policy } from './policy.js';
import { twoExit } from './two-exit.js';

export const POLICIES: readonly Policy[] = [isolated, icp, carp, twoExit];

export function policyNamed(name: string): Policy {
  const policy = POLICIES.find((known) => known.name === name);
  if (policy !== undefined) return policy;
  throw unknownName(
    'policy',
    name,
    POLICIES.map((known) => known.name),
  );
}
