import { bytesStorage, type StorageModel, type StorageName } from '../cache/storage.js';
import type { ProxyRules } from './http/rules.js';
import { squidDisk } from './squid/disk.js';
import { squidMemory } from './squid/memory.js';
import { squidRules } from './squid/rules.js';
import { squidStore } from './squid/store.js';

export const PROXY_NAMES = ['squid'] as const;
export type ProxyName = (typeof PROXY_NAMES)[number];

export const PROXIES: Record<ProxyName, ProxyRules> = { squid: squidRules };

export const STORAGE_MODELS: Record<StorageName, StorageModel> = {
  bytes: bytesStorage,
  squid: squidStore,
  'squid-disk': squidDisk,
  'squid-memory': squidMemory,
};
