// A worker: takes batches from the queue until it is stopped. It writes nothing but replies.
import { setTimeout as sleep } from 'node:timers/promises';
import { type Job, Worker } from 'bullmq';
import type { Redis } from 'ioredis';
import { errorMessage } from '../../support/errors.js';
import { plural, quote } from '../../support/text.js';
import { VERSION } from '../../support/version.js';
import { toWire } from './codec.js';
import { Connections, isForbidden, isRefusal, redisError, within } from './connection.js';
import { intake } from './intake.js';
import { dataKey, PREFIX, pushReply, QUEUE, tidyQueue } from './keys.js';
import { BATCH, validated, SENDER } from './messages.js';
import { MissingParcel } from './parcel.js';
import type { QueueError } from './queue-error.js';
import { attend, leave, newMember, otherVersions } from './roster.js';
import { Threads } from './threads.js';
import type { Done } from './thread.js';
import type { WorkerPlan, WorkerResult } from './work.js';

/** A batch that has outlived this many workers is taken to be what kills them. */
const MOST_STALLS = 5;
const BEAT_MS = 1000;
const LEAVE_MS = 3000;

type Outcome = Done | { missing: true } | { failure: string };

class Server {
  private readonly redis: Redis;
  private readonly pool: Threads;
  private readonly worker: Worker<unknown>;
  private readonly member;
  private readonly prepare;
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
    this.prepare = intake(this.redis, threads, onNotice);
    this.pool = new Threads(threads);
    this.worker = new Worker(QUEUE, (job) => this.take(job), {
      connection: this.redis,
      prefix: PREFIX,
      concurrency: threads,
      lockDuration: lockMs,
      stalledInterval: Math.ceil(lockMs / 4),
      // BullMQ would fail the job without a word to its coordinator, so `work` counts stalls.
      maxStalledCount: Number.MAX_SAFE_INTEGER,
      runRetryDelay: 1000,
      removeOnComplete: { count: 0 },
      removeOnFail: { count: 0 },
    });
    connections.onRefusal((error) => isForbidden(error) && this.fail(error));
    this.worker.on('error', (error) => this.report(error));
    this.worker.waitUntilReady().catch((error) => this.fail(error));
  }

  async run(): Promise<WorkerResult> {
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
    return { batches: this.batches };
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
   * A worker outlasts a Redis that is full or busy. Errors that are not refusals need no word here:
   * `watch` tells of lost connections, and a coordinator sends again a job that lost its lock.
   */
  private report(error: unknown): void {
    if (isForbidden(error)) return this.fail(error);
    if (!isRefusal(error)) return;
    if (this.connections.ready) this.sayOnce(redisError(this.plan.address, error).message);
    // BullMQ would ask for a job again at once, thousands of times a second. `watch` resumes it.
    void this.worker.pause(true);
  }

  private async take(job: Job<unknown>): Promise<void> {
    const { data: sender } = SENDER.safeParse(job.data);
    if (sender === undefined) return this.sayOnce('Declined a job that no coordinator sent.');
    const { campaign, batch } = sender;
    this.busy++;
    try {
      if (!(await this.redis.exists(dataKey(campaign)))) return;
      const outcome = await this.work(job);
      // The job then ends with no reply, and its coordinator sends it to another worker at once.
      if (this.stopped.signal.aborted && !('answers' in outcome)) return;
      await pushReply(this.redis, campaign, toWire({ batch, jobId: job.id, ...outcome }));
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

  private async work({ data, stalledCounter }: Job<unknown>): Promise<Outcome> {
    try {
      const batch = validated('job', BATCH, data);
      if (batch.version !== VERSION) {
        throw new Error(`it is for version ${quote(batch.version)}, and the worker is ${VERSION}`);
      }
      if (stalledCounter >= MOST_STALLS) {
        throw new Error(`${stalledCounter} workers died while they had it, perhaps out of memory`);
      }
      const order = await this.prepare(batch);
      this.stopped.signal.throwIfAborted();
      return await this.pool.run(order);
    } catch (error) {
      if (error instanceof MissingParcel) return { missing: true };
      // The batch is not at fault, and another worker may fare better.
      if (isRefusal(error)) throw error;
      const failure = errorMessage(error).replace(/\.$/, '');
      if (!this.stopped.signal.aborted) this.sayOnce(`Declined a batch: ${failure}.`);
      return { failure };
    }
  }

  private async beat(): Promise<void> {
    const coordinators = await attend(this.redis, this.member, this.plan.lockMs + 2 * BEAT_MS);
    for (const version of otherVersions(coordinators)) {
      this.sayOnce(`Declining the work of coopcache ${version}: this worker is ${VERSION}.`);
    }
    // Nobody else is left to clear up after a coordinator that was killed.
    if (coordinators.length === 0) await tidyQueue(this.redis);
  }

  private async watch(): Promise<void> {
    const { idleMs, signal, onNotice } = this.plan;
    let beating: Promise<void> | undefined;
    while (!signal?.aborted && !this.failure) {
      this.connections.announce('Trying again.', onNotice);
      // A worker that cannot wait for jobs drops off the roster, so that coordinators say they wait.
      if (this.connections.ready) {
        if (this.worker.isPaused()) await this.worker.resume();
        beating ??= this.beat()
          .catch((error) => this.report(error))
          .finally(() => (beating = undefined));
      }
      if (this.busy === 0 && performance.now() - this.lastBusy >= idleMs) return;
      await sleep(BEAT_MS, undefined, { signal: this.stopped.signal }).catch(() => {});
    }
  }

  private async close(): Promise<void> {
    this.stopped.abort();
    const closed = this.worker.close(!this.connections.ready);
    const ending = [closed, this.pool.destroy()];
    if (this.redis.status === 'ready') {
      // Even an idle worker's checks for stalled jobs make keys.
      ending.push(
        leave(this.redis, this.member),
        closed.then(() => tidyQueue(this.redis)),
      );
    }
    await within(LEAVE_MS, Promise.allSettled(ending));
    this.connections.disconnect();
  }
}

export async function serve(plan: WorkerPlan): Promise<WorkerResult> {
  return new Server(await Connections.open(plan.address, plan.signal), plan).run();
}
