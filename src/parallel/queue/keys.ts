// The keys in Redis. A submission is one coordinator's use of the queue. Its keys expire unless the
// coordinator renews them, so those of a killed coordinator soon disappear.
import type { Redis } from 'ioredis';
import { VERSION } from '../../support/version.js';

export const PREFIX = 'coopcache';
/** Each version has its own queue, so that a worker never takes work that it would have to decline. */
export const QUEUE = `batches-${VERSION}`;
/** Different versions find each other under this key, so its value must not change. */
export const MEMBERS = `${PREFIX}:roster`;
export const SUBMISSION_TTL_MS = 60_000;

export const queueKey = (name: string): string => `${PREFIX}:${QUEUE}:${name}`;
/** A hash of the submission's blobs. The submission is alive while it exists. */
export const dataKey = (submission: string): string => `${PREFIX}:data:${submission}`;
export const repliesKey = (submission: string): string => `${PREFIX}:replies:${submission}`;

/** `CLEAN` reads the submission from the start of the id. */
export function jobId(submission: string, batch: number, attempt: number): string {
  return `${submission}-${batch}-${attempt}`;
}

const REPLY = `
  if redis.call('EXISTS', KEYS[1]) == 0 then return end
  redis.call('RPUSH', KEYS[2], ARGV[1])
  redis.call('PEXPIRE', KEYS[2], ARGV[2])`;

/** A reply to a submission that has ended is dropped, so that it leaves no key. */
export async function pushReply(redis: Redis, submission: string, reply: string): Promise<void> {
  await redis.eval(REPLY, 2, dataKey(submission), repliesKey(submission), reply, SUBMISSION_TTL_MS);
}

const CLEAN = `
  local queue, data, kept = ARGV[1], ARGV[2], 0
  for _, list in ipairs({ 'wait', 'active' }) do
    for _, id in ipairs(redis.call('LRANGE', queue .. list, 0, -1)) do
      if redis.call('EXISTS', data .. string.match(id, '^%x*')) == 1 then
        kept = kept + 1
      else
        redis.call('LREM', queue .. list, 1, id)
        redis.call('DEL', queue .. id, queue .. id .. ':lock')
      end
    end
  end
  if kept > 0 then return end
  for _, name in ipairs({ 'meta', 'id', 'events', 'marker', 'stalled', 'stalled-check' }) do
    redis.call('DEL', queue .. name)
  end`;

/**
 * Removes the jobs of submissions that have ended, and then an empty queue's own keys, which BullMQ
 * makes again as it needs them. Its `obliterate` would also take other coordinators' jobs.
 */
export async function cleanQueue(redis: Redis): Promise<void> {
  await redis.eval(CLEAN, 0, queueKey(''), dataKey(''));
}
