// What lies in Redis. A campaign is one coordinator's use of the queue. Its keys expire unless it
// renews them, so a killed coordinator leaves nothing for long.
import type { Redis } from 'ioredis';
import { VERSION } from '../../support/version.js';

export const PREFIX = 'coopcache';
/** Each version has its own queue, so that a worker never holds up work that it must decline. */
export const QUEUE = `batches-${VERSION}`;
export const ROSTER = `${PREFIX}:roster`;
export const CAMPAIGN_MS = 60_000;

export const queueKey = (name: string): string => `${PREFIX}:${QUEUE}:${name}`;
/** A hash of the campaign's parcels. The campaign is alive while it exists. */
export const dataKey = (campaign: string): string => `${PREFIX}:data:${campaign}`;
export const repliesKey = (campaign: string): string => `${PREFIX}:replies:${campaign}`;

/** `TIDY` reads the campaign from the start of the id. */
export function jobId(campaign: string, batch: number, attempt: number): string {
  return `${campaign}-${batch}-${attempt}`;
}

const REPLY = `
  if redis.call('EXISTS', KEYS[1]) == 0 then return end
  redis.call('RPUSH', KEYS[2], ARGV[1])
  redis.call('PEXPIRE', KEYS[2], ARGV[2])`;

/** A reply to a campaign that has ended is dropped, so that it leaves no key. */
export async function pushReply(redis: Redis, campaign: string, reply: string): Promise<void> {
  await redis.eval(REPLY, 2, dataKey(campaign), repliesKey(campaign), reply, CAMPAIGN_MS);
}

const TIDY = `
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
 * Removes the jobs of campaigns that have ended, and then an empty queue's own keys, which BullMQ
 * makes again as it needs them. Its `obliterate` would also take other coordinators' jobs.
 */
export async function tidyQueue(redis: Redis): Promise<void> {
  await redis.eval(TIDY, 0, queueKey(''), dataKey(''));
}
