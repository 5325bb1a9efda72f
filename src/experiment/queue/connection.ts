// The first connection must succeed within seconds. After that, a lost one is made again, and
// commands wait for it.
import { Redis } from 'ioredis';
import { errorCode, errorMessage } from '../../support/errors.js';
import type { Address } from './address.js';
import { QueueError } from './queue-error.js';

const CONNECT_MS = 5000;
const LONGEST_RETRY_MS = 2000;
/** Longer than any blocking read, so that only a dead link is silent for so long. */
const SILENCE_MS = 20_000;

/** Whether the work ended in time. A command to an absent Redis never ends by itself. */
export async function within(ms: number, work: Promise<unknown>): Promise<boolean> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<boolean>((resolve) => (timer = setTimeout(resolve, ms, false)));
  return Promise.race([work.then(() => true), late]).finally(() => clearTimeout(timer));
}

/** Redis answered with an error, which asking again will not mend. */
export function isRefusal(error: unknown): boolean {
  return error instanceof Error && error.name === 'ReplyError';
}

/** The error is not kept as the cause, since ioredis attaches a failed AUTH's arguments to it. */
export function redisError({ label, options }: Address, error: unknown): QueueError {
  const text = (errorMessage(error) || errorCode(error) || 'no answer').trim().replace(/\.$/, '');
  let problem = options.password ? text.replaceAll(options.password, '***') : text;
  if (text.startsWith('NOAUTH')) problem = 'it needs a password';
  if (text.startsWith('WRONGPASS')) problem = 'the user or password is wrong';
  if (text.startsWith('OOM')) problem = 'it is out of memory. Raise its maxmemory';
  if (errorCode(error) === 'ECONNREFUSED') problem = 'the connection was refused';
  if (/self.signed|unable to (get|verify)/.test(text)) {
    problem += ". Name its authority's certificate in NODE_EXTRA_CA_CERTS";
  }
  return new QueueError(`Cannot use Redis at ${label}: ${problem}.`);
}

/** BullMQ only warns, but a job that loses some of its keys can block the queue. */
async function requireNoEviction(redis: Redis): Promise<void> {
  const policy = /^maxmemory_policy:(\S+)/m.exec(await redis.info('memory'))?.[1];
  if (policy === undefined || policy === 'noeviction') return;
  throw new Error(`its maxmemory-policy is ${policy}, which may drop jobs. Set it to noeviction`);
}

export async function connect(address: Address, signal?: AbortSignal): Promise<Redis> {
  signal?.throwIfAborted();
  let established = false;
  const redis = new Redis({
    ...address.options,
    protocol: 2,
    lazyConnect: true,
    maxRetriesPerRequest: null,
    socketTimeout: SILENCE_MS,
    disconnectTimeout: 100,
    retryStrategy: (attempt) => (established ? Math.min(100 * attempt, LONGEST_RETRY_MS) : null),
  });
  // `connect` rejects with "Connection is closed", and the reason comes as an event.
  let reason: unknown;
  redis.on('error', (error) => (reason ??= error));
  const greet = async (): Promise<void> => {
    await redis.connect();
    // When its own SELECT fails, ioredis goes on in database 0.
    if (address.options.db) await redis.select(address.options.db);
    await requireNoEviction(redis);
  };
  const stop = (): void => redis.disconnect();
  signal?.addEventListener('abort', stop);
  try {
    if (!(await within(CONNECT_MS, greet())))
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
