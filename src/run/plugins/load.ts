// Modules whose default export is a user's own policy or rule, or an array of them.
import { readFile } from 'node:fs/promises';
import { createRequire, register } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { AdmissionRule } from '../../cache/admission/rule.js';
import { addAdmission, addEviction, type OwnEvictionRule } from '../../cache/own-rules.js';
import type { Plugins } from '../../parallel/job.js';
import type { Policy } from '../../policy/policy.js';
import { addPolicy } from '../../policy/registry.js';
import { DataError, errorMessage, fileError } from '../../support/errors.js';
import { type Revision, sha256Of } from '../../support/registry.js';

/** One thing that a plugin added, and the option that takes its name. */
export interface Added {
  option: 'policy' | 'evict' | 'admit';
  name: string;
}

const loaded: Plugins = {};

/** A thread loads them all, since a user's policy may name a rule from any of them. */
export const loadedPlugins = (): Plugins => ({ ...loaded });

async function importDefault(path: string): Promise<unknown> {
  const url = pathToFileURL(path);
  try {
    createRequire(url).resolve('coopcache');
  } catch {
    register('./hooks.js', import.meta.url);
  }
  return ((await import(url.href)) as { default: unknown }).default;
}

function add(item: unknown, revision: Revision): Added {
  const { kind, name } = Object(item) as { kind?: string; name: string };
  if (kind === 'eviction') addEviction(item as OwnEvictionRule, revision);
  else if (kind === 'admission') addAdmission(item as AdmissionRule, revision);
  else addPolicy(item as Policy, revision);
  return {
    option: kind === 'eviction' ? 'evict' : kind === 'admission' ? 'admit' : 'policy',
    name,
  };
}

/** Runs a module, and registers what it exports. A thread gives the hash that its command saw. */
export async function loadPlugin(path: string, expectedSha256?: string): Promise<Added[]> {
  const source = await readFile(path).catch((error: unknown) => {
    throw fileError(error, 'read', path);
  });
  const sha256 = sha256Of(source);
  if (sha256 !== (expectedSha256 ?? sha256))
    throw new DataError(`${path} was edited while the command ran. Run the command again.`);
  try {
    const revision = { sha256, reuseKey: sha256, path: resolve(path) };
    const added = [await importDefault(path)].flat().map((item) => add(item, revision));
    loaded[revision.path] = sha256;
    return added;
  } catch (error) {
    const hint = error instanceof SyntaxError ? `. node --check ${path} shows where.` : '';
    throw new DataError(
      `Cannot load a policy or rule from the default export of ${path}: ${errorMessage(error)}${hint}`,
    );
  }
}
