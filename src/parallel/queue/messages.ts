// What passes through Redis, and the checks on it at arrival.
import { z } from 'zod';

export const whole = z.int().nonnegative();
export const hash = z.string().regex(/^[\da-f]{64}$/);
export const u8 = z.instanceof(Uint8Array);
export const u16 = z.instanceof(Uint16Array);
export const u32 = z.instanceof(Uint32Array);
export const i32 = z.instanceof(Int32Array);
export const f64 = z.instanceof(Float64Array);

/** The fields that a worker needs to reply to a batch, even if the rest of it is invalid. */
export const SENDER = z.object({ submission: z.string().regex(/^[\da-f]{16}$/), batch: whole });

export const BATCH = SENDER.extend({
  version: z.string(),
  job: z.string(),
  shared: hash,
  /** The packed tasks, as `toWire` writes them. */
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

/** Returns the value itself, because zod's copy has its keys in another order. */
export function validated<T>(what: string, schema: z.ZodType<T>, value: unknown): T {
  const issue = schema.safeParse(value).error?.issues[0];
  if (issue === undefined) return value as T;
  const place = issue.path.length > 0 ? ` at ${issue.path.join('.')}` : '';
  throw new Error(`invalid ${what}${place} (${issue.message})`);
}
