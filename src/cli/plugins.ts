import type { Added } from '../run/plugins/load.js';
import { splitList } from '../support/lists.js';

export const PLUGIN_OPTION = {
  plugin: {
    value: 'file',
    list: true,
    heading: 'Caches:',
    help: 'a module whose default export is your own policy, eviction rule or admission rule',
  },
};

export async function loadPlugins(paths: string | undefined): Promise<Added[]> {
  if (paths === undefined) return [];
  const { loadPlugin } = await import('../run/plugins/load.js');
  const added: Added[] = [];
  for (const path of splitList('--plugin', paths)) added.push(...(await loadPlugin(path)));
  return added;
}
