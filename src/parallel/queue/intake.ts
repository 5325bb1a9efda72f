// A batch as it arrives at a worker: checked, and joined to the parcels that it names.
import type { Redis } from 'ioredis';
import { LRUCache } from 'lru-cache';
import type { z } from 'zod';
import type { Trace } from '../../trace/trace.js';
import { fromWire } from './codec.js';
import {
  type Batch,
  validated,
  KERNEL,
  kernelTasks,
  LAYOUT,
  REPLAY_TASKS,
  TRACE,
  URL_PAGES,
} from './messages.js';
import { fetchParcel } from './parcel.js';

import type { Order } from './thread.js';

/** Parcels of one kind, each fetched once while it is in use. */
class Shelf<T> {
  private readonly recent: LRUCache<string, Promise<T>>;

  constructor(
    private readonly redis: Redis,
    private readonly what: string,
    private readonly schema: z.ZodType<T>,
    most: number,
    private readonly onFetched?: (what: string, hash: string) => void,
  ) {
    this.recent = new LRUCache({ max: most });
  }

  get(campaign: string, hash: string): Promise<T> {
    const parcel = this.recent.get(hash) ?? this.fetch(campaign, hash);
    this.recent.set(hash, parcel);
    return parcel;
  }

  private async fetch(campaign: string, hash: string): Promise<T> {
    try {
      const value = validated(
        this.what,
        this.schema,
        await fetchParcel(this.redis, campaign, hash),
      );
      this.onFetched?.(this.what, hash);
      return value;
    } catch (error) {
      this.recent.delete(hash);
      throw error;
    }
  }
}

/** Two coordinators can then take turns without a fetch. */
const KEPT = 2;

export function intake(
  redis: Redis,
  threads: number,
  onNotice?: (message: string) => void,
): (batch: Batch) => Promise<Order> {
  const tell = (what: string, hash: string): void =>
    onNotice?.(`Fetched the ${what} ${hash.slice(0, 12)}.`);
  const kernels = new Shelf(redis, 'search plan', KERNEL, KEPT, tell);
  const traces = new Shelf(redis, 'trace', TRACE, KEPT, tell);
  const urlPages = new Shelf(redis, 'URLs', URL_PAGES, KEPT, tell);
  const layouts = new Shelf(redis, 'layout', LAYOUT, KEPT + threads);

  async function kernel({ campaign, shared: key, tasks: text }: Batch): Promise<Order> {
    const shared = await kernels.get(campaign, key);
    return {
      job: 'kernel',
      key,
      shared,
      tasks: validated('task', kernelTasks(shared), fromWire(text)),
    };
  }

  async function replay({ campaign, shared: hash, tasks: text }: Batch): Promise<Order> {
    const sent = validated('task', REPLAY_TASKS, fromWire(text));
    const trace = await traces.get(campaign, hash);
    const urls = sent.find((task) => task.urls !== undefined)?.urls;
    const pages = urls === undefined ? [] : await urlPages.get(campaign, urls);
    const tasks = [];
    for (const task of sent) {
      const layout = await layouts.get(campaign, task.layout);
      if (
        layout.cacheOf.length !== trace.object.length ||
        layout.capacityBytes.length !== task.setup.cacheCount
      ) {
        throw new Error("a task's layout does not fit its trace and caches");
      }
      tasks.push({ ...task, layout });
    }
    return {
      job: 'replay',
      key: `${hash} ${urls}`,
      shared: { ...trace, urls: { ...trace.urls, pages } } as Trace,
      tasks: tasks as unknown as Order['tasks'],
    };
  }

  return (batch) => (batch.job === 'kernel' ? kernel(batch) : replay(batch));
}
