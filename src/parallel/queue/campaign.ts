// A coordinator's dealings with Redis.
import { Queue } from 'bullmq';
import type { Redis } from 'ioredis';
import type { Address } from './address.js';
import { Connections, redisError, within } from './connection.js';
import { dataKey, PREFIX, QUEUE, queueKey, repliesKey, CAMPAIGN_MS, tidyQueue } from './keys.js';
import type { Batch } from './messages.js';
import { attend, leave, type Member, newMember } from './roster.js';

const LISTED_MS = 10_000;
const BLOCK_SECONDS = 5;
const REPLIES_AT_ONCE = 64;

export class Campaign {
  private readonly member = newMember('coordinator');
  readonly id = this.member.id;
  private readonly queue: Queue<Batch>;
  readonly redis: Redis;

  private constructor(readonly connections: Connections) {
    this.redis = connections.main;
    this.queue = new Queue(QUEUE, { connection: this.redis, prefix: PREFIX });
    // It only repeats the errors of the connection, and those of `waitUntilReady`.
    this.queue.on('error', () => {});
  }

  /** Also returns the workers that are there. */
  static async open(address: Address, signal?: AbortSignal): Promise<[Campaign, Member[]]> {
    const campaign = new Campaign(await Connections.open(address, signal));
    try {
      const first = campaign.queue.waitUntilReady().then(() => campaign.beat());
      if (!(await within(LISTED_MS, first))) throw new Error('it stopped answering');
      return [campaign, await first];
    } catch (error) {
      await campaign.close(LISTED_MS / 10);
      throw redisError(address, error);
    }
  }

  /** Keeps the campaign alive, or revives it in a Redis that has lost it. Returns the workers. */
  async beat(): Promise<Member[]> {
    const { redis, id, member } = this;
    const [workers] = await Promise.all([
      attend(redis, member, LISTED_MS),
      redis.hset(dataKey(id), 'alive', 1),
      redis.pexpire(dataKey(id), CAMPAIGN_MS),
    ]);
    return workers;
  }

  async add(jobId: string, batch: Batch): Promise<void> {
    await this.queue.add(batch.job, batch, { jobId });
  }

  /** Waits some seconds for the next replies. */
  async replies(): Promise<string[]> {
    const key = repliesKey(this.id);
    const { blocking } = this.connections;
    const [first, more] = await Promise.all([
      blocking.blpop(key, BLOCK_SECONDS),
      blocking.lpop(key, REPLIES_AT_ONCE),
    ]);
    return [...(first?.slice(1) ?? []), ...(more ?? [])];
  }

  /** The jobs that wait or run. It is undefined while unread replies may explain an absence. */
  async queued(): Promise<Set<string> | undefined> {
    const [waiting, active, unread] = await Promise.all([
      this.redis.lrange(queueKey('wait'), 0, -1),
      this.redis.lrange(queueKey('active'), 0, -1),
      this.redis.exists(repliesKey(this.id)),
    ]);
    return unread ? undefined : new Set([...waiting, ...active]);
  }

  /** What cannot be removed within `ms` is left to expire. */
  async close(ms: number): Promise<void> {
    const { redis, id, member } = this;
    this.connections.blocking.disconnect();
    if (redis.status === 'ready') {
      const removals = [
        redis.unlink(dataKey(id), repliesKey(id)),
        leave(redis, member),
        tidyQueue(redis),
      ];
      await within(ms, Promise.allSettled(removals));
    }
    // The connection is this class's own, so BullMQ only takes its listeners off it.
    this.queue.close().catch(() => {});
    redis.disconnect();
  }
}
