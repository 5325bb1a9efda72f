// A worker: takes batches from the queue until it is stopped. It writes nothing but replies.
import { setTimeout as sleep } from 'node:timers/promises';
import { type Job, Worker } from 'bullmq';
import type { Redis } from 'ioredis';
import { errorMessage } from '../../support/errors.js';
import { plural, quote } from '../../support/text.js';
import { VERSION } from '../../support/version.js';
import { toWire } from './codec.js';
import { connect, isRefusal, redisError, within } from './connection.js';
import { intake } from './intake.js';
import { dataKey, PREFIX, pushReply, QUEUE, tidyQueue } from './keys.js';
import { BATCH, validated, SENDER } from './messages.js';
import { MissingParcel } from './parcel.js';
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
  private readonly pool: Threads;
  private readonly worker: Worker<unknown>;
  private readonly member;
  private readonly prepare;
  private readonly stopped = new AbortController();
  private readonly said = new Set<string>();
  private batches = 0;
  private busy = 0;
  private lastBusy = performance.now();

  constructor(
    private readonly redis: Redis,
    private readonly plan: WorkerPlan,
  ) {
    const { threads, lockMs, onNotice } = plan;
    this.member = newMember('worker', threads);
    this.prepare = intake(redis, threads, onNotice);
    this.pool = new Threads(threads);
    this.worker = new Worker(QUEUE, (job) => this.take(job), {
      connection: redis,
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
    // Lost locks and vanished jobs need no mending here: a coordinator sends again what it lacks.
    this.worker.on('error', () => {});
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
    return { batches: this.batches };
  }

  private sayOnce(message: string): void {
    if (!this.said.has(message)) this.plan.onNotice?.(message);
    this.said.add(message);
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
      if (isRefusal(error)) this.sayOnce(redisError(this.plan.address, error).message);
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
    const { address, idleMs, signal, onNotice } = this.plan;
    let beating: Promise<void> | undefined;
    let connected = true;
    while (!signal?.aborted) {
      if (connected !== (this.redis.status === 'ready')) {
        connected = !connected;
        onNotice?.(connected ? 'Redis is back.' : `Lost Redis at ${address.label}. Trying again.`);
      }
      beating ??= this.beat()
        .catch((error) => {
          if (isRefusal(error)) this.sayOnce(redisError(address, error).message);
        })
        .finally(() => (beating = undefined));
      if (this.busy === 0 && performance.now() - this.lastBusy >= idleMs) return;
      await sleep(BEAT_MS, undefined, { signal: this.stopped.signal }).catch(() => {});
    }
  }

  private async close(): Promise<void> {
    this.stopped.abort();
    const connected = this.redis.status === 'ready';
    const closed = this.worker.close(!connected);
    const ending = [closed, this.pool.destroy()];
    if (connected) {
      // Even an idle worker's checks for stalled jobs make keys.
      ending.push(
        leave(this.redis, this.member),
        closed.then(() => tidyQueue(this.redis)),
      );
    }
    await within(LEAVE_MS, Promise.allSettled(ending));
    this.redis.disconnect();
  }
}

export async function serve(plan: WorkerPlan): Promise<WorkerResult> {
  return new Server(await connect(plan.address, plan.signal), plan).run();
}
