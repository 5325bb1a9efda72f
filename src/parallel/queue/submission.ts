// One coordinator's use of the queue: the commands that it sends to Redis.
import { Queue } from 'bullmq';
import type { Redis } from 'ioredis';
import type { Address } from './address.js';
import { Connections, redisError, within } from './connection.js';
import {
  dataKey,
  PREFIX,
  QUEUE,
  queueKey,
  repliesKey,
  SUBMISSION_TTL_MS,
  cleanQueue,
} from './keys.js';
import type { Batch } from './messages.js';
import { register, unregister, type Member, newMember } from './members.js';

const LISTED_MS = 10_000;
const BLOCK_SECONDS = 5;
const REPLIES_AT_ONCE = 64;

export class Submission {
  private readonly member = newMember('coordinator');
  readonly id = this.member.id;
  private readonly queue: Queue<Batch>;
  readonly redis: Redis;

  private constructor(readonly connections: Connections) {
    this.redis = connections.main;
    this.queue = new Queue(QUEUE, { connection: this.redis, prefix: PREFIX });
    // The queue's error events only repeat the errors of the connection, and those of `waitUntilReady`.
    this.queue.on('error', () => {});
  }

  /** Also returns the workers that are there. */
  static async open(address: Address, signal?: AbortSignal): Promise<[Submission, Member[]]> {
    const submission = new Submission(await Connections.open(address, signal));
    try {
      const first = submission.queue.waitUntilReady().then(() => submission.heartbeat());
      if (!(await within(LISTED_MS, first))) throw new Error('it stopped answering');
      return [submission, await first];
    } catch (error) {
      await submission.close(LISTED_MS / 10);
      throw redisError(address, error);
    }
  }

  /** Renews the submission's keys, or makes them again if Redis lost them. Returns the workers. */
  async heartbeat(): Promise<Member[]> {
    const { redis, id, member } = this;
    const [workers] = await Promise.all([
      register(redis, member, LISTED_MS),
      redis.hset(dataKey(id), 'alive', 1),
      redis.pexpire(dataKey(id), SUBMISSION_TTL_MS),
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

  /** The jobs that wait or run. Undefined if replies are unread, since those may answer absent jobs. */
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
        unregister(redis, member),
        cleanQueue(redis),
      ];
      await within(ms, Promise.allSettled(removals));
    }
    // The connection is this class's own, so BullMQ only takes its listeners off it.
    this.queue.close().catch(() => {});
    redis.disconnect();
  }
}
