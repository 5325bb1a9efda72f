// Which replays a quick loop can take.
import type { Policy, Site } from '../../policy/policy.js';
import { isBuiltIn } from '../../policy/registry.js';
import type { Behaviour } from '../site.js';
import { BLOCK } from '../tally.js';
import { CursorLoop } from './cursors.js';
import type { QuickLoop } from './loop.js';
import { S3FifoLoop, SieveLoop } from './queues.js';

/** The cursor loop keeps a place in every cache for a request, and for all requests if no cache evicts. */
const MOST = { caches: 8, places: 2 ** 29 };

type Settings = Pick<
  Behaviour,
  'evict' | 'storage' | 'maxObjectBytes' | 'proxy' | 'ttlMs' | 'admit'
> & {
  policy: Policy;
  parameters: Record<string, unknown>;
};

/** How to start one for such a run, if there is one. No cache may fail, and none be nearer than another. */
export function quickLoopFor(
  settings: Settings,
  requests: number,
): ((site: Site, cacheOf: Uint16Array) => QuickLoop) | undefined {
  const { policy, parameters, evict, storage, maxObjectBytes, proxy, ttlMs, admit } = settings;
  const routing = isBuiltIn(policy) ? policy.routing?.(parameters) : undefined;
  const [rule] = evict;
  const isPlain = storage === 'bytes' && (maxObjectBytes ?? proxy ?? ttlMs ?? admit) === undefined;
  if (routing === undefined || !isPlain || evict.some((each) => each !== rule)) return undefined;

  const caches = routing.pooled ? 1 : evict.length;
  if (
    (rule === 'lru' || rule === 'fifo') &&
    caches <= MOST.caches &&
    caches * (requests + BLOCK) <= MOST.places
  )
    return (site, cacheOf) => new CursorLoop(site, cacheOf, routing, rule === 'lru');
  if (caches === 1 && rule === 'sieve') return (site, cacheOf) => new SieveLoop(site, cacheOf);
  if (caches === 1 && rule === 's3fifo') return (site, cacheOf) => new S3FifoLoop(site, cacheOf);
  return undefined;
}
