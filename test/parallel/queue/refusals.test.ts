// A Redis that is there but refuses a connection or a command.
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect } from 'vitest';
import { onQueue } from '../../../src/parallel/queue/coordinator.js';
import { withExecutor } from '../../../src/parallel/executor.js';
import { runWorker } from '../../../src/index.js';
import { redisServer, start, test, until, watched, workerHere } from './cluster.js';
import { kernelJob, locally, shared, taskNumber } from './kernel.js';

const TASK = taskNumber(1);

/** Each of these gives its error as its outcome. */
function coordinator(url) {
  const { options, waitForNotice } = watched(url);
  const outcome = withExecutor(kernelJob, shared, options, (executor) => executor.run(TASK));
  return { waitForNotice, outcome: outcome.catch((error) => error) };
}

function worker(url) {
  const { options, waitForNotice } = watched(url);
  return {
    waitForNotice,
    outcome: runWorker({ ...options, lockTime: '1s' }).catch((error) => error),
  };
}

const ROLES = { coordinator, worker };

/** Waits until some connection is in a blocking read, and returns its id. */
const blocked = (client) =>
  until(async () => /^id=(\d+) .* flags=b /m.exec(await client.client('LIST'))?.[1]);

/** Closes the blocking connection, and leaves no room for it to come back. */
async function refuseReconnection(client) {
  const id = await blocked(client);
  await client.config('SET', 'maxclients', 1);
  await client.client('KILL', 'ID', id);
}

describe.each(['worker', 'coordinator'])('with the %s first', (role) => {
  for (const most of [1, 2, 3, 4]) {
    test(`maxclients ${most} gives a result, or an error that names it`, async () => {
      const { url } = await redisServer(() => ['--maxclients', most]);
      const first = ROLES[role](url);
      if (most < 2) return expect((await first.outcome).message).toContain('maxclients');
      await first.waitForNotice(role === 'worker' ? 'Taking work' : 'Waiting for workers');
      const second = role === 'worker' ? coordinator(url) : worker(url);
      if (most < 4) return expect((await second.outcome).message).toContain('maxclients');
      expect(await (role === 'worker' ? second : first).outcome).toEqual(locally(TASK));
    });
  }
});

for (const [role, command] of [
  ['coordinator', 'blpop'],
  ['worker', 'bzpopmin'],
  ['worker', 'rpoplpush'],
  ['worker', 'eval'],
]) {
  test(`a ${role} that may not use ${command} ends with an error`, async () => {
    const { url, client } = await redisServer();
    await client.acl('SETUSER', 'default', `-${command}`);
    expect((await ROLES[role](url).outcome).message).toMatch(/^Cannot use Redis .*(NOPERM|script)/);
  });
}

test('a worker that Redis forbids to wait for jobs exits with status 1', async () => {
  const { url } = await redisServer(() => ['--rename-command', 'bzpopmin', '']);
  const { status, stderr } = await start(['worker', '--redis', url, '--threads=1']).ended;
  expect(stderr).toMatch(/error: Cannot use Redis .*unknown command .bzpopmin/);
  expect(status).toBe(1);
});

for (const role of ['coordinator', 'worker']) {
  test(`a ${role} ends when a changed password keeps its blocking connection out`, async () => {
    const { url, client } = await redisServer();
    await client.acl('SETUSER', 'me', 'on', '>sesame', '~*', '+@all');
    const { outcome } = ROLES[role](url.replace('//', '//me:sesame@'));
    const id = await blocked(client);
    await client.acl('SETUSER', 'me', 'resetpass', '>other');
    await client.client('KILL', 'ID', id);
    expect((await outcome).message).toContain('the user or password is wrong');
  });
}

test('a coordinator ends when its blocking connection finds no room to come back', async () => {
  const { url, client } = await redisServer();
  const { outcome } = coordinator(url);
  await refuseReconnection(client);
  expect((await outcome).message).toContain('maxclients');
});

test('a worker says that it has no room, is not counted, and works once there is room', async () => {
  const { url, client } = await redisServer();
  const { waitForNotice } = worker(url);
  const waiting = watched(url);
  await waitForNotice('Taking work');
  const id = await blocked(client);
  const executor = await onQueue(kernelJob, shared, url, waiting.options);
  await client.config('SET', 'maxclients', 1);
  await client.client('KILL', 'ID', id);
  const result = executor.run(TASK);
  await Promise.all([waitForNotice('maxclients'), waiting.waitForNotice('Waiting for workers')]);
  await client.config('SET', 'maxclients', 10);
  expect(await result).toEqual(locally(TASK));
  await waitForNotice('Redis is back');
  await executor.close();
});

test('a worker says that Redis is full, does not flood it, and works once it is not', async () => {
  const { url, client } = await redisServer(() => ['--maxmemory', '1']);
  const { waitForNotice } = await workerHere(url);
  await waitForNotice('out of memory');
  await sleep(500);
  const [, refusals] = /total_error_replies:(\d+)/.exec(await client.info('stats'));
  expect(Number(refusals)).toBeLessThan(100);
  await client.config('SET', 'maxmemory', 0);
  expect(await coordinator(url).outcome).toEqual(locally(TASK));
});
