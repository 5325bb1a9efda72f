// The kernel's job on the queue.
import { z } from 'zod';
import { toBlob } from '../../../parallel/queue/blob.js';
import { f64, i32, u16, u8, validated, whole } from '../../../parallel/queue/messages.js';
import type { Transport } from '../../../parallel/queue/transport.js';
import type { Levels } from '../search/landscape.js';
import type { GridPlan } from './grid-plan.js';

/** Vectors under way take about 100 bytes each of the coordinator's memory. */
const MOST_VECTORS = 2_000_000;

const KERNEL_PLAN = z.object({
  caches: z
    .array(
      z.object({
        capacityBytes: z.number().nonnegative(),
        own: z.object({ time: i32, sizeBytes: f64, previous: i32, next: i32 }),
        watched: i32,
        watchedPosition: i32,
        certainBytes: z.number(),
        totalMs: z.number(),
        certainOriginMs: z.number(),
      }),
    )
    .min(1),
  watched: z.object({
    objects: whole,
    object: i32,
    isFirst: u8,
    cache: u16,
    time: i32,
    sizeBytes: f64,
    costMs: f64,
    safeUntil: i32,
    olderBytes: f64,
  }),
  certainBefore: f64,
});

const REFRESH_PLAN = z.object({
  caches: z
    .array(
      z.object({
        capacityBytes: z.number().nonnegative(),
        totalMs: z.number(),
        certainOriginMs: z.number(),
        singleTotals: f64,
      }),
    )
    .min(1),
  copy: i32,
  amount: f64,
  copies: z.object({ object: i32, cache: u16, sizeBytes: f64 }),
});

const GRID_PLAN = z.object({
  steps: z.int().positive(),
  plan: z.union([KERNEL_PLAN, REFRESH_PLAN]),
});

const PLAN_BLOB = { name: 'search plan', schema: GRID_PLAN };

export const transport: Transport<GridPlan, Levels[], Float64Array> = {
  packer(shared) {
    const sumsPerVector = 2 * shared.plan.caches.length;
    let largestTask = 1;
    return {
      shared: toBlob(shared),
      width: (cores) => Math.min(64 * Math.max(cores, 32), Math.ceil(MOST_VECTORS / largestTask)),
      pack(vectors) {
        largestTask = Math.max(largestTask, vectors.length);
        return { wire: vectors, blobs: [] };
      },
      unpack: (vectors, sums) =>
        sums instanceof Float64Array && sums.length === sumsPerVector * vectors.length
          ? sums
          : undefined,
    };
  },
  async receive(key, tasks, getBlob) {
    const shared = await getBlob(PLAN_BLOB, key);
    const vector = z.array(whole.max(shared.steps)).length(shared.plan.caches.length);
    return { key, shared, tasks: validated('task', z.array(z.array(vector)), tasks) };
  },
};
