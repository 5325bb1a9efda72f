// Which of a user's policies and rules a run uses. That decides where it can run, and which stored
// runs it may be mixed with.
import { isDeepStrictEqual } from 'node:util';
import { admissionName, admissionRules } from '../../cache/admission/registry.js';
import { evictionRules } from '../../cache/eviction/registry.js';
import { policyRegistry } from '../../policy/registry.js';
import { distinct } from '../../support/collections.js';
import { type Revision, sha256Of } from '../../support/registry.js';

interface Uses {
  policyName: string;
  parameters: Record<string, unknown>;
  /** One rule, or with slashes one per cache. */
  evict: string;
  admit?: string;
}

interface Used extends Revision {
  /** Such as `eviction rule mine`. */
  title: string;
}

function ownAmong(
  registry: { kind: string; revisionOf(name: string): Revision | undefined },
  names: readonly string[],
): Used[] {
  return distinct(names).flatMap((name) => {
    const revision = registry.revisionOf(name);
    return revision ? [{ ...revision, title: `${registry.kind} ${name}` }] : [];
  });
}

/** A tree names its parents' rules itself, so they belong to the policy and not to the set-up. */
function ownInPolicy({ policyName, parameters }: Uses): Used[] {
  const parentRules = policyName === 'tree' ? ((parameters.evict as string[] | null) ?? []) : [];
  return [...ownAmong(policyRegistry, [policyName]), ...ownAmong(evictionRules, parentRules)];
}

function ownRules({ evict, admit }: Uses): Used[] {
  return [
    ...ownAmong(evictionRules, evict.split('/')),
    ...ownAmong(admissionRules, admit === undefined ? [] : [admissionName(admit)]),
  ];
}

export const ownCode = (run: Uses): Used[] => [...ownInPolicy(run), ...ownRules(run)];

function joined(used: readonly Used[]): string | null {
  const hashes = distinct(used.map(({ sha256 }) => sha256));
  return hashes.length > 1 ? sha256Of(hashes.join()) : (hashes[0] ?? null);
}

/** By their names in the database. Each is null where the code is built in. */
export function revisionColumns(run: Uses): Record<string, string | null> {
  return { revision: joined(ownInPolicy(run)), rule_revision: joined(ownRules(run)) };
}

/** Whether another thread can load the code, and be sent the parameters as they are. */
export function isPortable(run: Uses): boolean {
  if (ownCode(run).some(({ path }) => path === undefined)) return false;
  if (policyRegistry.isBuiltIn(run.policyName)) return true;
  try {
    return isDeepStrictEqual(structuredClone(run.parameters), run.parameters);
  } catch {
    return false;
  }
}

/** For a replay that is yet to run. */
export function usesOf(
  replay: Omit<Uses, 'evict'> & { variant: Omit<Uses, 'policyName' | 'parameters'> },
): Uses {
  return { ...replay.variant, policyName: replay.policyName, parameters: replay.parameters };
}
