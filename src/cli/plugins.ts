import { readFile } from 'node:fs/promises';
import { createRequire, register } from 'node:module';
import { pathToFileURL } from 'node:url';
import type { Policy } from '../policy/policy.js';
import { registerPlugin } from '../policy/registry.js';
import { DataError, errorMessage, fileError } from '../support/errors.js';
import { splitList } from '../support/lists.js';

export const PLUGIN_OPTION = {
  plugin: {
    value: 'file',
    list: true,
    heading: 'Caches:',
    help: 'a module whose default export is a policy of your own',
  },
};

async function importPolicy(path: string): Promise<Policy> {
  const url = pathToFileURL(path);
  try {
    createRequire(url).resolve('coopcache');
  } catch {
    register('./plugin-hooks.js', import.meta.url);
  }
  return ((await import(url.href)) as { default: Policy }).default;
}

/** Runs each module, and registers its default export as a policy. Returns their names. */
export async function loadPlugins(paths: string | undefined): Promise<string[]> {
  const names = [];
  for (const path of paths === undefined ? [] : splitList('--plugin', paths)) {
    const source = await readFile(path).catch((error: unknown) => {
      throw fileError(error, 'read', path);
    });
    try {
      const policy = await importPolicy(path);
      registerPlugin(policy, source);
      names.push(policy.name);
    } catch (error) {
      const hint = error instanceof SyntaxError ? `. node --check ${path} shows where.` : '';
      throw new DataError(
        `Cannot load a policy from the default export of ${path}: ${errorMessage(error)}${hint}`,
      );
    }
  }
  return names;
}
