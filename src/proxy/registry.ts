import { bytesStorage, type StorageModel, type StorageName } from '../cache/storage.js';
import type { Trace } from '../trace/trace.js';
import { nginx } from './nginx/nginx.js';
import { nginxStore } from './nginx/store.js';
import type { Proxy } from './proxy.js';
import { squidDisk } from './squid/disk.js';
import { squidMemory } from './squid/memory.js';
import { squid } from './squid/squid.js';
import { squidStore } from './squid/store.js';
import { varnishStore } from './varnish/store.js';
import { varnish } from './varnish/varnish.js';

export const PROXY_NAMES = ['squid', 'nginx', 'varnish'] as const;
export type ProxyName = (typeof PROXY_NAMES)[number];

const PROXIES: Record<ProxyName, Proxy> = { squid, nginx, varnish };

export const proxyNamed = (name: string): Proxy => PROXIES[name as ProxyName];

/** The program that wrote a log, or else Squid. @internal */
export function writerOf({ exchanges }: Trace): ProxyName {
  return PROXY_NAMES.find((name) => name === exchanges?.writer) ?? 'squid';
}

export const STORAGE_MODELS: Record<StorageName, StorageModel> = {
  bytes: bytesStorage,
  squid: squidStore,
  'squid-disk': squidDisk,
  'squid-memory': squidMemory,
  nginx: nginxStore,
  varnish: varnishStore,
};
