// What passes through Redis, and the checks on it at arrival.
import { z } from 'zod';
import { STORAGE_NAMES } from '../../cache/storage.js';
import { LIMITS } from '../../support/limits.js';

const whole = z.int().nonnegative();
const hash = z.string().regex(/^[\da-f]{64}$/);
const u8 = z.instanceof(Uint8Array);
const u16 = z.instanceof(Uint16Array);
const u32 = z.instanceof(Uint32Array);
const i32 = z.instanceof(Int32Array);
const f64 = z.instanceof(Float64Array);

const equallyLong = (...columns: ArrayLike<unknown>[]): boolean =>
  columns.every(({ length }) => length === columns[0].length);
const UNEQUAL = 'its columns differ in length';

/** Enough of a batch to answer it, whatever else is wrong. */
export const SENDER = z.object({ campaign: z.string().regex(/^[\da-f]{16}$/), batch: whole });

export const BATCH = SENDER.extend({
  version: z.string(),
  job: z.enum(['kernel', 'replay']),
  shared: hash,
  /** Encoded. */
  tasks: z.string(),
});
export type Batch = z.infer<typeof BATCH>;

const ANSWER = z.union([
  z.object({ refusal: z.string(), kind: z.string() }),
  z.object({ result: z.unknown() }),
]);

/** A batch's answers, or why there are none. */
export const BATCH_REPLY = z.intersection(
  z.object({ batch: whole, jobId: z.string() }),
  z.union([
    z.object({ answers: z.array(ANSWER), ms: z.number().nonnegative() }),
    z.object({ missing: z.literal(true) }),
    z.object({ failure: z.string() }),
  ]),
);
export type BatchReply = z.infer<typeof BATCH_REPLY>;

export const KERNEL = z.object({
  steps: z.int().positive(),
  plan: z.object({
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
  }),
});

export function kernelTasks({ steps, plan }: z.infer<typeof KERNEL>): z.ZodType<number[][][]> {
  return z.array(z.array(z.array(whole.max(steps)).length(plan.caches.length)));
}

export const TRACE = z
  .object({
    counts: z.object({ requests: whole, objects: whole, clients: whole }),
    input: z.object({ fields: z.array(z.string()), rules: z.object({ sample: z.number() }) }),
    object: i32,
    client: i32,
    timeMs: f64,
    sizeBytes: f64,
    originTimeMs: u32,
    url: i32,
    urls: z.object({ pageOf: u8, ends: u32 }),
  })
  .refine(({ object, client }) => equallyLong(object, client), UNEQUAL)
  .refine(({ sizeBytes, originTimeMs, url }) => equallyLong(sizeBytes, originTimeMs, url), UNEQUAL);

export const URL_PAGES = z.array(u8);

export const LAYOUT = z
  .object({
    cacheOf: u16,
    capacityBytes: f64,
    warmupRequests: z.array(whole),
    measuredRequests: z.array(whole),
    measuredFrom: i32,
    demands: z.array(
      z.object({ bytes: z.number(), times: z.object({ values: f64, counts: u32 }) }),
    ),
    ceiling: z.object({}),
    schedule: z.object({
      states: z.array(z.enum(['up', 'failed', 'absent'])),
      changes: z.array(z.object({ request: whole, cache: whole })),
    }),
  })
  .refine(({ capacityBytes, measuredFrom }) => equallyLong(capacityBytes, measuredFrom), UNEQUAL);

export const REPLAY_TASKS = z.array(
  z.object({
    layout: hash,
    urls: hash.optional(),
    setup: z.object({ cacheCount: z.int().min(1).max(LIMITS.caches), seed: whole }),
    variant: z.object({
      policy: z.string(),
      evict: z.string(),
      storage: z.enum(STORAGE_NAMES),
      maxObjectBytes: z.number().nonnegative().nullable(),
      ttlMs: z.number().nonnegative().nullable(),
    }),
    delays: z
      .array(
        z.object({
          option: z.enum(['--delay', '--peer-rtt']),
          values: z.array(z.number().nonnegative()).min(1),
          isMatrix: z.boolean(),
        }),
      )
      .min(1),
    chargeDetours: z.boolean(),
    keepVerdicts: z.boolean().optional(),
  }),
);

/** Returns the value itself: zod's copy would reorder its keys, and with them a result's. */
export function validated<T>(what: string, schema: z.ZodType<T>, value: unknown): T {
  const issue = schema.safeParse(value).error?.issues[0];
  if (issue === undefined) return value as T;
  const place = issue.path.length > 0 ? ` at ${issue.path.join('.')}` : '';
  throw new Error(`invalid ${what}${place} (${issue.message})`);
}
