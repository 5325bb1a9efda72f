// Runs tasks on other machines. The coordinator keeps each task in memory until it is answered, and
// sends again whatever Redis loses. If a batch is answered twice, the first answer is used.
import { setTimeout as sleep } from 'node:timers/promises';
import { sum } from '../../support/collections.js';
import { DataError } from '../../support/errors.js';
import { plural } from '../../support/text.js';
import { VERSION } from '../../support/version.js';
import { type Executor, type Job, type Placement, refusalError } from '../job.js';
import { type Address, parseAddress } from './address.js';
import { BatchSize, mostBatches } from './batch-size.js';
import { fromWire, toWire } from './codec.js';
import { isRefusal, redisError } from './connection.js';
import { BlobStore } from './blob-store.js';
import { jobId } from './keys.js';
import { BATCH_REPLY, type BatchReply, validated } from './messages.js';
import { QueueError } from './queue-error.js';
import { type Member, otherVersions } from './members.js';
import { Submission } from './submission.js';
import type { Packed, Packer } from './transport.js';

const HEARTBEAT_MS = 500;
const OUTAGE_MS = 60_000;
const CLOSE_MS = { finished: 10_000, interrupted: 1000 };

interface Pending<Task, Result> extends Packed {
  task: Task;
  resolve(result: Result): void;
  reject(error: unknown): void;
}

interface SentBatch<Task, Result> {
  number: number;
  tasks: Pending<Task, Result>[];
  attempts: number;
  /** Undefined until its blobs are in Redis. */
  jobId?: string;
  /** Whether the last check did not find its job in the queue. */
  unseen: boolean;
}

class Coordinator<Task, Result> implements Executor<Task, Result> {
  cores = 0;
  private waiting: Pending<Task, Result>[] = [];
  private readonly unanswered = new Map<number, SentBatch<Task, Result>>();
  private readonly size = new BatchSize();
  private readonly ended = new AbortController();
  private readonly blobStore: BlobStore;
  private readonly versionsSeen = new Set<string>();
  private batches = 0;
  private dispatchDue = false;
  private saidWorkers: boolean | undefined;
  private readonly interrupt = (): void => this.end(this.placement.signal?.reason);

  constructor(
    private readonly name: string,
    private readonly packer: Packer<Task, Result>,
    private readonly submission: Submission,
    private readonly address: Address,
    private readonly placement: Placement,
    private readonly outageMs: number,
  ) {
    this.blobStore = new BlobStore(submission.redis, submission.id, this.ended.signal);
  }

  get width(): number {
    return this.packer.width(Math.max(this.cores, this.placement.threads));
  }

  start(workers: Member[]): void {
    const { signal } = this.placement;
    signal?.addEventListener('abort', this.interrupt);
    if (signal?.aborted) this.interrupt();
    this.submission.connections.onRefusal((error) => this.fail(error));
    this.countWorkers(workers);
    for (const loop of [this.listen(), this.watch()]) loop.catch((error) => this.end(error));
  }

  run(task: Task): Promise<Result> {
    return new Promise((resolve, reject) => {
      this.ended.signal.throwIfAborted();
      this.waiting.push({ ...this.packer.pack(task), task, resolve, reject });
      this.dispatchSoon();
    });
  }

  async close(): Promise<void> {
    const { signal } = this.placement;
    signal?.removeEventListener('abort', this.interrupt);
    this.end(new DataError('The work was given up before this task ended.'));
    await this.submission.close(signal?.aborted ? CLOSE_MS.interrupted : CLOSE_MS.finished);
  }

  private pending(): Pending<Task, Result>[] {
    return [...this.unanswered.values()].flatMap(({ tasks }) => tasks).concat(this.waiting);
  }

  private end(reason: unknown): void {
    this.ended.abort(reason);
    for (const pending of this.pending()) pending.reject(reason);
    this.unanswered.clear();
    this.waiting = [];
  }

  /** Commands wait for a lost connection to return, so an error that reaches here is final. */
  private fail(error: unknown): void {
    this.end(isRefusal(error) ? redisError(this.address, error) : error);
  }

  /** Waits one turn of the event loop, so that tasks which follow from one reply share batches. */
  private dispatchSoon(): void {
    if (this.dispatchDue) return;
    this.dispatchDue = true;
    setImmediate(() => {
      this.dispatchDue = false;
      while (this.waiting.length > 0 && this.unanswered.size < mostBatches(this.cores)) {
        const tasks = this.waiting.splice(0, this.size.next(this.waiting.length, this.cores));
        const batch = { number: this.batches++, tasks, attempts: 0, unseen: false };
        this.unanswered.set(batch.number, batch);
        this.send(batch);
      }
    });
  }

  private send(batch: SentBatch<Task, Result>): void {
    const { submission, packer } = this;
    const again = batch.attempts > 0;
    const id = jobId(submission.id, batch.number, batch.attempts++);
    batch.jobId = undefined;
    batch.unseen = false;
    const upload = async (): Promise<void> => {
      const blobs = new Set([packer.shared, ...batch.tasks.flatMap((task) => task.blobs)]);
      for (const blob of blobs) await this.blobStore.put(blob, again);
      if (!this.unanswered.has(batch.number)) return;
      batch.jobId = id;
      await submission.add(id, {
        submission: submission.id,
        batch: batch.number,
        version: VERSION,
        job: this.name,
        shared: packer.shared.hash,
        tasks: toWire(batch.tasks.map(({ wire }) => wire)),
      });
    };
    upload().catch((error) => this.fail(error));
  }

  private async listen(): Promise<void> {
    while (!this.ended.signal.aborted) {
      const replies = await this.submission.replies().catch((error) => this.fail(error));
      for (const reply of replies ?? []) this.receive(this.read(reply));
    }
  }

  private read(reply: string): BatchReply {
    try {
      return validated('reply', BATCH_REPLY, fromWire(reply));
    } catch (cause) {
      throw new QueueError(`A reply in Redis at ${this.address.label} is damaged.`, { cause });
    }
  }

  private receive(reply: BatchReply): void {
    const batch = this.unanswered.get(reply.batch);
    if (batch === undefined) return;
    const { tasks } = batch;
    if ('answers' in reply) {
      this.size.record(tasks.length, reply.ms);
      tasks.forEach((pending, i) => {
        const answer = reply.answers.at(i);
        if (answer && 'refusal' in answer) return pending.reject(refusalError(answer));
        const result = this.packer.unpack(pending.task, answer?.result);
        if (result !== undefined) pending.resolve(result);
        else pending.reject(new DataError("A worker's result does not fit its task."));
      });
    } else if (reply.jobId !== batch.jobId) {
      // A later attempt is under way, and may succeed.
      return;
    } else if ('missing' in reply) {
      return this.send(batch);
    } else {
      const error = new DataError(`A worker declined a batch: ${reply.failure}.`);
      for (const pending of tasks) pending.reject(error);
    }
    this.unanswered.delete(batch.number);
    this.dispatchSoon();
  }

  private countWorkers(members: Member[]): void {
    const { onNotice } = this.placement;
    const workers = members.filter(({ version }) => version === VERSION);
    this.cores = sum(workers.map(({ threads }) => threads));
    for (const version of otherVersions(members)) {
      if (this.versionsSeen.has(version)) continue;
      this.versionsSeen.add(version);
      onNotice?.(`Workers of coopcache ${version} decline this work, which needs ${VERSION}.`);
    }
    const some = workers.length > 0;
    if (some === this.saidWorkers || (!some && this.unanswered.size === 0)) return;
    this.saidWorkers = some;
    onNotice?.(
      some
        ? `Working on ${plural(workers.length, 'worker')} with ${plural(this.cores, 'thread')}.`
        : `Waiting for workers. Start them with: coopcache worker --redis ${this.address.label}`,
    );
  }

  /** A job is lost if two checks in a row find it neither queued nor answered. One check could race. */
  private async resendLost(): Promise<void> {
    const sent = [...this.unanswered.values()].map((batch) => ({ batch, id: batch.jobId }));
    const queued = await this.submission.queued();
    for (const { batch, id } of sent) {
      if (!queued || !id || id !== batch.jobId || !this.unanswered.has(batch.number)) continue;
      if (queued.has(id)) batch.unseen = false;
      else if (batch.unseen) this.send(batch);
      else batch.unseen = true;
    }
  }

  private async heartbeat(): Promise<void> {
    const workers = await this.submission.heartbeat();
    if (this.ended.signal.aborted) return;
    this.countWorkers(workers);
    this.dispatchSoon();
    await this.resendLost();
    const needed = new Set([this.packer.shared.hash]);
    for (const { blobs } of this.pending()) for (const { hash } of blobs) needed.add(hash);
    await this.blobStore.dropUnless(({ hash }) => needed.has(hash));
  }

  /** An outage is counted in heartbeats, so that time in which this process was paused is left out. */
  private async watch(): Promise<void> {
    const { address, outageMs, placement } = this;
    const { connections } = this.submission;
    const limit = `${outageMs / 1000} s`;
    let heartbeat: Promise<void> | undefined;
    let silentMs = 0;
    for (;;) {
      await sleep(HEARTBEAT_MS, undefined, { signal: this.ended.signal });
      connections.announce(`Trying again for ${limit}.`, placement.onNotice);
      silentMs = heartbeat === undefined && connections.ready ? 0 : silentMs + HEARTBEAT_MS;
      if (silentMs >= outageMs) {
        const { reason } = connections;
        throw redisError(address, `no answer for ${limit}${reason ? `, because ${reason}` : ''}`);
      }
      heartbeat ??= this.heartbeat()
        .catch((error) => this.fail(error))
        .finally(() => (heartbeat = undefined));
    }
  }
}

export async function onQueue<Shared, Task, Result>(
  job: Job<Shared, Task, Result>,
  shared: Shared,
  url: string,
  placement: Placement,
  outageMs = OUTAGE_MS,
): Promise<Executor<Task, Result>> {
  const address = parseAddress(url);
  const packer = (await job.transport()).packer(shared);
  const [submission, workers] = await Submission.open(address, placement.signal);
  const coordinator = new Coordinator(job.name, packer, submission, address, placement, outageMs);
  coordinator.start(workers);
  return coordinator;
}
