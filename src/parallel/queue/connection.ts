// A process's two connections to Redis. Each must first succeed within seconds. After that, a lost
// one is made again, and commands wait for it.
import { Redis } from 'ioredis';
import { errorCode, errorMessage } from '../../support/errors.js';
import type { Address } from './address.js';
import { QueueError } from './queue-error.js';

const CONNECT_MS = 5000;
const LONGEST_RETRY_MS = 2000;
/** Longer than any blocking read, so that only a broken connection reaches it. */
const SILENCE_MS = 20_000;

/** Whether the work ended in time. A command to an absent Redis never ends by itself. */
export async function within(ms: number, work: Promise<unknown>): Promise<boolean> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<boolean>((resolve) => (timer = setTimeout(resolve, ms, false)));
  return Promise.race([work.then(() => true), late]).finally(() => clearTimeout(timer));
}

/** Redis answered with an error. */
export function isRefusal(error: unknown): boolean {
  return error instanceof Error && error.name === 'ReplyError';
}

/** A refusal of this user or command, which retrying will not fix. A script's error has other wording. */
export function isForbidden(error: unknown): boolean {
  const forbidden = /NOAUTH|WRONGPASS|NOPERM|user executing the script|ACL fail|unknown .*command/i;
  return isRefusal(error) && forbidden.test(errorMessage(error));
}

function describe({ options }: Address, error: unknown): string {
  const code = errorCode(error);
  const text = (errorMessage(error) || code || 'no answer').trim().replace(/\.$/, '');
  if (text.startsWith('NOAUTH')) return 'it needs a password';
  if (text.startsWith('WRONGPASS')) return 'the user or password is wrong';
  if (text.startsWith('OOM')) return 'it is out of memory. Raise its maxmemory';
  if (text.includes('max number of clients')) {
    return 'it has too many clients. Raise its maxclients: each worker and coordinator needs two';
  }
  if (code === 'ECONNREFUSED') return 'the connection was refused';
  // A Redis with too many clients closes at once, and its error may be lost (under TLS, always).
  if (code === 'ECONNRESET' || code === 'EPIPE' || text === 'Connection is closed') {
    return 'it closed the connection. It may have stopped, or reached its maxclients';
  }
  const problem = options.password ? text.replaceAll(options.password, '***') : text;
  return /self.signed|unable to (get|verify)/.test(text)
    ? `${problem}. Name its authority's certificate in NODE_EXTRA_CA_CERTS`
    : problem;
}

/** The error is not kept as the cause, since ioredis attaches a failed AUTH's arguments to it. */
export function redisError(address: Address, error: unknown): QueueError {
  const problem = typeof error === 'string' ? error : describe(address, error);
  return new QueueError(`Cannot use Redis at ${address.label}: ${problem}.`);
}

/** BullMQ only warns, but a job that loses some of its keys can block the queue. */
async function requireNoEviction(redis: Redis): Promise<void> {
  const policy = /^maxmemory_policy:(\S+)/m.exec(await redis.info('memory'))?.[1];
  if (policy === undefined || policy === 'noeviction') return;
  throw new Error(`its maxmemory-policy is ${policy}, which may drop jobs. Set it to noeviction`);
}

async function connect(address: Address, signal?: AbortSignal): Promise<Redis> {
  signal?.throwIfAborted();
  let established = false;
  const redis = new Redis({
    ...address.options,
    protocol: 2,
    lazyConnect: true,
    // ioredis ignores an error in reply to CLIENT SETINFO, which would otherwise be the first
    // command, and so the one that a Redis with too many clients answers.
    disableClientInfo: true,
    maxRetriesPerRequest: null,
    socketTimeout: SILENCE_MS,
    disconnectTimeout: 100,
    retryStrategy: (attempt) => (established ? Math.min(100 * attempt, LONGEST_RETRY_MS) : null),
  });
  // `connect` rejects with "Connection is closed", and the reason comes as an event.
  let reason: unknown;
  redis.on('error', (error) => (reason ??= error));
  const handshake = async (): Promise<void> => {
    await redis.connect();
    // When its own SELECT fails, ioredis goes on in database 0.
    if (address.options.db) await redis.select(address.options.db);
    await requireNoEviction(redis);
  };
  const stop = (): void => redis.disconnect();
  signal?.addEventListener('abort', stop);
  try {
    if (!(await within(CONNECT_MS, handshake())))
      throw new Error(`no answer in ${CONNECT_MS / 1000} s`);
    signal?.throwIfAborted();
  } catch (error) {
    stop();
    signal?.throwIfAborted();
    throw redisError(address, reason ?? error);
  } finally {
    signal?.removeEventListener('abort', stop);
  }
  established = true;
  return redis;
}

export class Connections {
  /** The last error of each connection that is down. */
  private readonly errors = new Map<Redis, unknown>();
  /** What has been said about the present outage. */
  private readonly said = new Set<string>();
  private readonly both: Redis[];

  private constructor(
    private readonly address: Address,
    readonly main: Redis,
    /** A blocking read needs a connection of its own. */
    readonly blocking: Redis,
  ) {
    this.both = [main, blocking];
    for (const redis of this.both) {
      redis.on('error', (error) => this.errors.set(redis, error));
      redis.on('ready', () => this.errors.delete(redis));
    }
    // A BullMQ worker calls this once, and would wait for ever on a copy that cannot connect.
    main.duplicate = () => blocking;
  }

  static async open(address: Address, signal?: AbortSignal): Promise<Connections> {
    const main = await connect(address, signal);
    try {
      return new Connections(address, main, await connect(address, signal));
    } catch (error) {
      main.disconnect();
      throw error;
    }
  }

  get ready(): boolean {
    return this.both.every(({ status }) => status === 'ready');
  }

  /** Why a connection is down, if that is known. */
  get reason(): string | undefined {
    const [error] = this.errors.values();
    return error === undefined ? undefined : describe(this.address, error);
  }

  /** A refusal to reconnect does not reach the commands that were under way, which go on waiting. */
  onRefusal(listener: (error: unknown) => void): void {
    for (const redis of this.both)
      redis.on('error', (error) => isRefusal(error) && listener(error));
  }

  /** Tells of an outage, of each new reason for it, and of its end. `plan` says what happens next. */
  announce(plan: string, onNotice?: (message: string) => void): void {
    if (this.ready) {
      if (this.said.size > 0) onNotice?.('Redis is back.');
      return this.said.clear();
    }
    const { reason, address } = this;
    const message = `Lost Redis at ${address.label}${reason ? `: ${reason}` : ''}. ${plan}`;
    if (!this.said.has(message)) onNotice?.(message);
    this.said.add(message);
  }

  disconnect(): void {
    for (const redis of this.both) redis.disconnect();
  }
}
