// Tasks on other machines. The coordinator's memory is the record of what is owed, and Redis is
// only the way there and back: whatever it loses is sent again, and the first answer counts.
import { setTimeout as sleep } from 'node:timers/promises';
import { sum } from '../../support/collections.js';
import { DataError } from '../../support/errors.js';
import { plural } from '../../support/text.js';
import { VERSION } from '../../support/version.js';
import type { Executor, Placement } from '../executor.js';
import { type JobName, refusalError, type Shared, type Task, type TaskResult } from '../jobs.js';
import { type Address, parseAddress } from './address.js';
import { BatchSize, mostBatches } from './batch-size.js';
import { Campaign } from './campaign.js';
import { type Cargo, cargoOf, type Packed } from './cargo.js';
import { fromWire, toWire } from './codec.js';
import { isRefusal, redisError } from './connection.js';
import { Depot } from './depot.js';
import { jobId } from './keys.js';
import { BATCH_REPLY, type BatchReply, validated } from './messages.js';
import { QueueError } from './queue-error.js';
import { type Member, otherVersions } from './roster.js';

const BEAT_MS = 500;
const OUTAGE_MS = 60_000;
const CLOSE_MS = { finished: 10_000, interrupted: 1000 };

interface Owed<J extends JobName> extends Packed {
  task: Task<J>;
  resolve(result: TaskResult<J>): void;
  reject(error: unknown): void;
}

interface Flight<J extends JobName> {
  number: number;
  tasks: Owed<J>[];
  attempts: number;
  /** Undefined until its parcels are in Redis. */
  jobId?: string;
  /** Whether the last look did not find its job. */
  unseen: boolean;
}

class Coordinator<J extends JobName> implements Executor<J> {
  cores = 0;
  private waiting: Owed<J>[] = [];
  private readonly flights = new Map<number, Flight<J>>();
  private readonly size = new BatchSize();
  private readonly ended = new AbortController();
  private readonly depot: Depot;
  private readonly versionsSeen = new Set<string>();
  private batches = 0;
  private dispatchDue = false;
  private saidWorkers: boolean | undefined;
  private readonly interrupt = (): void => this.end(this.placement.signal?.reason);

  constructor(
    private readonly name: J,
    private readonly cargo: Cargo<J>,
    private readonly campaign: Campaign,
    private readonly address: Address,
    private readonly placement: Placement,
    private readonly outageMs: number,
  ) {
    this.depot = new Depot(campaign.redis, campaign.id, this.ended.signal);
  }

  get width(): number {
    return this.cargo.width(Math.max(this.cores, this.placement.threads));
  }

  start(workers: Member[]): void {
    const { signal } = this.placement;
    signal?.addEventListener('abort', this.interrupt);
    if (signal?.aborted) this.interrupt();
    this.campaign.connections.onRefusal((error) => this.fail(error));
    this.count(workers);
    for (const loop of [this.listen(), this.watch()]) loop.catch((error) => this.end(error));
  }

  run(task: Task<J>): Promise<TaskResult<J>> {
    return new Promise((resolve, reject) => {
      this.ended.signal.throwIfAborted();
      this.waiting.push({ ...this.cargo.pack(task), task, resolve, reject });
      this.dispatchSoon();
    });
  }

  async close(): Promise<void> {
    const { signal } = this.placement;
    signal?.removeEventListener('abort', this.interrupt);
    this.end(new DataError('The work was given up before this task ended.'));
    await this.campaign.close(signal?.aborted ? CLOSE_MS.interrupted : CLOSE_MS.finished);
  }

  private owed(): Owed<J>[] {
    return [...this.flights.values()].flatMap(({ tasks }) => tasks).concat(this.waiting);
  }

  private end(reason: unknown): void {
    this.ended.abort(reason);
    for (const owed of this.owed()) owed.reject(reason);
    this.flights.clear();
    this.waiting = [];
  }

  /** A lost connection is waited for by the command itself, so any other error is final. */
  private fail(error: unknown): void {
    this.end(isRefusal(error) ? redisError(this.address, error) : error);
  }

  /** Waits for the callers that a reply has woken, so that their tasks can share batches. */
  private dispatchSoon(): void {
    if (this.dispatchDue) return;
    this.dispatchDue = true;
    setImmediate(() => {
      this.dispatchDue = false;
      while (this.waiting.length > 0 && this.flights.size < mostBatches(this.cores)) {
        const tasks = this.waiting.splice(0, this.size.next(this.waiting.length, this.cores));
        const flight = { number: this.batches++, tasks, attempts: 0, unseen: false };
        this.flights.set(flight.number, flight);
        this.launch(flight);
      }
    });
  }

  private launch(flight: Flight<J>): void {
    const { campaign, cargo } = this;
    const again = flight.attempts > 0;
    const id = jobId(campaign.id, flight.number, flight.attempts++);
    flight.jobId = undefined;
    flight.unseen = false;
    const send = async (): Promise<void> => {
      const parcels = new Set([cargo.shared, ...flight.tasks.flatMap((task) => task.parcels)]);
      for (const parcel of parcels) await this.depot.provide(parcel, again);
      if (!this.flights.has(flight.number)) return;
      flight.jobId = id;
      await campaign.add(id, {
        campaign: campaign.id,
        batch: flight.number,
        version: VERSION,
        job: this.name,
        shared: cargo.shared.hash,
        tasks: toWire(flight.tasks.map(({ wire }) => wire)),
      });
    };
    send().catch((error) => this.fail(error));
  }

  private async listen(): Promise<void> {
    while (!this.ended.signal.aborted) {
      const replies = await this.campaign.replies().catch((error) => this.fail(error));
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

  private receive(report: BatchReply): void {
    const flight = this.flights.get(report.batch);
    if (flight === undefined) return;
    const { tasks } = flight;
    if ('answers' in report) {
      this.size.record(tasks.length, report.ms);
      tasks.forEach((owed, i) => {
        const answer = report.answers.at(i);
        if (answer && 'refusal' in answer) return owed.reject(refusalError(answer));
        const result = this.cargo.unpack(owed.task, answer?.result);
        if (result !== undefined) owed.resolve(result);
        else owed.reject(new DataError("A worker's result does not fit its task."));
      });
    } else if (report.jobId !== flight.jobId) {
      // A later attempt is under way, and may fare better.
      return;
    } else if ('missing' in report) {
      return this.launch(flight);
    } else {
      const error = new DataError(`A worker declined a batch: ${report.failure}.`);
      for (const owed of tasks) owed.reject(error);
    }
    this.flights.delete(flight.number);
    this.dispatchSoon();
  }

  private count(members: Member[]): void {
    const { onNotice } = this.placement;
    const workers = members.filter(({ version }) => version === VERSION);
    this.cores = sum(workers.map(({ threads }) => threads));
    for (const version of otherVersions(members)) {
      if (this.versionsSeen.has(version)) continue;
      this.versionsSeen.add(version);
      onNotice?.(`Workers of coopcache ${version} decline this work, which needs ${VERSION}.`);
    }
    const some = workers.length > 0;
    if (some === this.saidWorkers || (!some && this.flights.size === 0)) return;
    this.saidWorkers = some;
    onNotice?.(
      some
        ? `Working on ${plural(workers.length, 'worker')} with ${plural(this.cores, 'thread')}.`
        : `Waiting for workers. Start them with: coopcache worker --redis ${this.address.label}`,
    );
  }

  /** A job that is neither queued nor answered is lost. One look could fall between the two. */
  private async resendLost(): Promise<void> {
    const sent = [...this.flights.values()].map((flight) => ({ flight, id: flight.jobId }));
    const queued = await this.campaign.queued();
    for (const { flight, id } of sent) {
      if (!queued || !id || id !== flight.jobId || !this.flights.has(flight.number)) continue;
      if (queued.has(id)) flight.unseen = false;
      else if (flight.unseen) this.launch(flight);
      else flight.unseen = true;
    }
  }

  private async beat(): Promise<void> {
    const workers = await this.campaign.beat();
    if (this.ended.signal.aborted) return;
    this.count(workers);
    this.dispatchSoon();
    await this.resendLost();
    const needed = new Set([this.cargo.shared.hash]);
    for (const { parcels } of this.owed()) for (const { hash } of parcels) needed.add(hash);
    await this.depot.dropUnless(({ hash }) => needed.has(hash));
  }

  /** An outage is counted in beats, so that time in which this process stood still is no part of it. */
  private async watch(): Promise<void> {
    const { address, outageMs, placement } = this;
    const { connections } = this.campaign;
    const limit = `${outageMs / 1000} s`;
    let beating: Promise<void> | undefined;
    let silentMs = 0;
    for (;;) {
      await sleep(BEAT_MS, undefined, { signal: this.ended.signal });
      connections.announce(`Trying again for ${limit}.`, placement.onNotice);
      silentMs = beating === undefined && connections.ready ? 0 : silentMs + BEAT_MS;
      if (silentMs >= outageMs) {
        const { reason } = connections;
        throw redisError(address, `no answer for ${limit}${reason ? `, because ${reason}` : ''}`);
      }
      beating ??= this.beat()
        .catch((error) => this.fail(error))
        .finally(() => (beating = undefined));
    }
  }
}

export async function onQueue<J extends JobName>(
  name: J,
  shared: Shared<J>,
  url: string,
  placement: Placement,
  outageMs = OUTAGE_MS,
): Promise<Executor<J>> {
  const address = parseAddress(url);
  const cargo = cargoOf(name, shared);
  const [campaign, workers] = await Campaign.open(address, placement.signal);
  const coordinator = new Coordinator(name, cargo, campaign, address, placement, outageMs);
  coordinator.start(workers);
  return coordinator;
}
