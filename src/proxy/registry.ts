import { bytesStorage, type StorageModel, type StorageName } from '../cache/storage.js';
import { squidDisk } from './squid/disk.js';
import { squidMemory } from './squid/memory.js';

export const STORAGE_MODELS: Record<StorageName, StorageModel> = {
  bytes: bytesStorage,
  'squid-disk': squidDisk,
  'squid-memory': squidMemory,
};
