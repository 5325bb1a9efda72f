// A worker: takes batches from the queue until it is stopped. It writes nothing but replies.
import { setTimeout as sleep } from 'node:timers/promises';
import { type Job as QueuedJob, Worker } from 'bullmq';
import type { Redis } from 'ioredis';
import { z } from 'zod';
import { errorMessage } from '../../support/errors.js';
import type { Watcher } from '../../support/progress.js';
import { plural, quote } from '../../support/text.js';
import { VERSION } from '../../support/version.js';
import type { Job } from '../job.js';
import type { Address } from './address.js';
import { BlobCache } from './blob-cache.js';
import { fromWire, toWire } from './codec.js';
import { type Connections, isForbidden, isRefusal, redisError, within } from './connection.js';
import { dataKey, PREFIX, pushReply, QUEUE, cleanQueue } from './keys.js';
import { BATCH, validated, SENDER } from './messages.js';
import { MissingBlob } from './blob.js';
import type { QueueError } from './queue-error.js';
import { register, unregister, newMember, otherVersions } from './members.js';
import { Threads } from './threads.js';
import type { BatchResult } from './thread.js';

interface WorkerPlan extends Watcher {
  jobs: readonly Job[];
  address: Address;
  threads: number;
  lockMs: number;
  idleMs: number;
}

/** If this many workers have died while running a batch, the batch is probably the cause. */
const MOST_STALLS = 5;
const HEARTBEAT_MS = 1000;
const CLOSE_MS = 3000;

type Outcome = BatchResult | { missing: true } | { failure: string };

export class Server {
  private readonly redis: Redis;
  private readonly pool: Threads;
  private readonly worker: Worker<unknown>;
  private readonly member;
  private readonly blobs: BlobCache;
  private readonly schema;
  private readonly stopped = new AbortController();
  private readonly said = new Set<string>();
  private failure: QueueError | undefined;
  private batches = 0;
  private busy = 0;
  private lastBusy = performance.now();

  constructor(
    private readonly connections: Connections,
    private readonly plan: WorkerPlan,
  ) {
    const { threads, lockMs, onNotice } = plan;
    this.redis = connections.main;
    this.member = newMember('worker', threads);
    this.blobs = new BlobCache(this.redis, threads, onNotice);
    this.schema = BATCH.extend({ job: z.enum(plan.jobs.map(({ name }) => name)) });
    this.pool = new Threads(threads);
    this.worker = new Worker(QUEUE, (job) => this.take(job), {
      connection: this.redis,
      prefix: PREFIX,
      concurrency: threads,
      lockDuration: lockMs,
      stalledInterval: Math.ceil(lockMs / 4),
      // BullMQ would fail the job without telling its coordinator, so `work` counts stalls.
      maxStalledCount: Number.MAX_SAFE_INTEGER,
      runRetryDelay: 1000,
      removeOnComplete: { count: 0 },
      removeOnFail: { count: 0 },
    });
    connections.onRefusal((error) => isForbidden(error) && this.fail(error));
    this.worker.on('error', (error) => this.report(error));
    this.worker.waitUntilReady().catch((error) => this.fail(error));
  }

  /** Returns the number of batches that it answered. */
  async run(): Promise<number> {
    const { signal, address, threads, onNotice } = this.plan;
    const stop = (): void => this.stopped.abort();
    signal?.addEventListener('abort', stop);
    try {
      onNotice?.(`Taking work from ${address.label} on ${plural(threads, 'thread')}.`);
      await this.watch();
    } finally {
      signal?.removeEventListener('abort', stop);
      await this.close();
    }
    if (this.failure) throw this.failure;
    return this.batches;
  }

  private sayOnce(message: string): void {
    if (!this.said.has(message)) this.plan.onNotice?.(message);
    this.said.add(message);
  }

  private fail(error: unknown): void {
    if (!this.stopped.signal.aborted) this.failure = redisError(this.plan.address, error);
    this.stopped.abort();
  }

  /**
   * A worker keeps running while Redis is full or busy. Only Redis's refusals are reported here:
   * `watch` reports lost connections, and a coordinator sends again a job that lost its lock.
   */
  private report(error: unknown): void {
    if (isForbidden(error)) return this.fail(error);
    if (!isRefusal(error)) return;
    if (this.connections.ready) this.sayOnce(redisError(this.plan.address, error).message);
    // BullMQ would ask for a job again at once, thousands of times a second. `watch` resumes it.
    void this.worker.pause(true);
  }

  private async take(job: QueuedJob<unknown>): Promise<void> {
    const { data: sender } = SENDER.safeParse(job.data);
    if (sender === undefined) return this.sayOnce('Declined a job that no coordinator sent.');
    const { submission, batch } = sender;
    this.busy++;
    try {
      if (!(await this.redis.exists(dataKey(submission)))) return;
      const outcome = await this.work(job);
      // The job then ends with no reply, and its coordinator sends it to another worker at once.
      if (this.stopped.signal.aborted && !('answers' in outcome)) return;
      await pushReply(this.redis, submission, toWire({ batch, jobId: job.id, ...outcome }));
      if (!('answers' in outcome)) return;
      this.batches++;
      this.plan.onProgress?.({ stage: 'working', done: this.batches, total: 0 });
    } catch (error) {
      this.report(error);
      throw error;
    } finally {
      this.busy--;
      this.lastBusy = performance.now();
    }
  }

  private async work({ data, stalledCounter }: QueuedJob<unknown>): Promise<Outcome> {
    try {
      const batch = validated('job', this.schema, data);
      if (batch.version !== VERSION) {
        throw new Error(`it is for version ${quote(batch.version)}, and the worker is ${VERSION}`);
      }
      if (stalledCounter >= MOST_STALLS) {
        throw new Error(`${stalledCounter} workers died while they had it, perhaps out of memory`);
      }
      const job = this.plan.jobs.find(({ name }) => name === batch.job)!;
      const transport = await job.transport();
      const received = await transport.receive(batch.shared, fromWire(batch.tasks), (kind, hash) =>
        this.blobs.get(batch.submission, kind, hash),
      );
      this.stopped.signal.throwIfAborted();
      return await this.pool.run(job, received);
    } catch (error) {
      if (error instanceof MissingBlob) return { missing: true };
      // The batch is not at fault, and another worker may succeed.
      if (isRefusal(error)) throw error;
      const failure = errorMessage(error).replace(/\.$/, '');
      if (!this.stopped.signal.aborted) this.sayOnce(`Declined a batch: ${failure}.`);
      return { failure };
    }
  }

  private async heartbeat(): Promise<void> {
    const coordinators = await register(
      this.redis,
      this.member,
      this.plan.lockMs + 2 * HEARTBEAT_MS,
    );
    for (const version of otherVersions(coordinators)) {
      this.sayOnce(`Declining the work of coopcache ${version}: this worker is ${VERSION}.`);
    }
    // A coordinator that was killed leaves jobs in the queue, and only workers can remove them.
    if (coordinators.length === 0) await cleanQueue(this.redis);
  }

  private async watch(): Promise<void> {
    const { idleMs, signal, onNotice } = this.plan;
    let heartbeat: Promise<void> | undefined;
    while (!signal?.aborted && !this.failure) {
      this.connections.announce('Trying again.', onNotice);
      // Without both connections it sends no heartbeat, so that coordinators stop counting it.
      if (this.connections.ready) {
        if (this.worker.isPaused()) await this.worker.resume();
        heartbeat ??= this.heartbeat()
          .catch((error) => this.report(error))
          .finally(() => (heartbeat = undefined));
      }
      if (this.busy === 0 && performance.now() - this.lastBusy >= idleMs) return;
      await sleep(HEARTBEAT_MS, undefined, { signal: this.stopped.signal }).catch(() => {});
    }
  }

  private async close(): Promise<void> {
    this.stopped.abort();
    const closed = this.worker.close(!this.connections.ready);
    const ending = [closed, this.pool.destroy()];
    if (this.redis.status === 'ready') {
      // Even an idle worker's checks for stalled jobs make keys.
      ending.push(
        unregister(this.redis, this.member),
        closed.then(() => cleanQueue(this.redis)),
      );
    }
    await within(CLOSE_MS, Promise.allSettled(ending));
    this.connections.disconnect();
  }
}
