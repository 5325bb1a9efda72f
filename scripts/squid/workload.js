// The requests to send: the library's Zipf workload with lognormal sizes.
import { generateLog } from '../../dist/index.js';

export const CACHES = 3;

/** Each of the log's clients uses a cache of its own. */
export function makeWorkload({ requests, objects, seed }) {
  const log = generateLog('zipf', { requests, objects, seed, caches: CACHES, sizes: 'lognormal' });
  const cacheOf = new Map();
  const lines = [...log].join('').trimEnd().split('\n');
  return lines.map((line) => {
    const [, , client, , size, , url] = line.split(/ +/);
    if (!cacheOf.has(client)) cacheOf.set(client, cacheOf.size);
    return { cache: cacheOf.get(client), path: new URL(url).pathname, sizeBytes: Number(size) };
  });
}
