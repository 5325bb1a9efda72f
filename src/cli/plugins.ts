import { existsSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import type { Policy } from '../policy/policy.js';
import { registerPolicy } from '../policy/registry.js';
import { DataError, errorMessage } from '../support/errors.js';
import { splitList } from '../support/lists.js';

/** Runs each module, and registers its default export as a policy. */
export async function loadPlugins(paths: string): Promise<void> {
  for (const path of splitList('--plugin', paths)) {
    if (!existsSync(path)) throw new DataError(`Cannot read ${path}: no such file or folder.`);
    try {
      registerPolicy(((await import(pathToFileURL(path).href)) as { default: Policy }).default);
    } catch (error) {
      throw new DataError(
        `Cannot load a policy from the default export of ${path}: ${errorMessage(error)}`,
      );
    }
  }
}
