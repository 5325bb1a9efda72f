import { Worker } from 'bullmq';
import { expect, onTestFinished } from 'vitest';
import { batchesAnswered } from '../../../scripts/bench/redis-server.js';
import { withExecutor } from '../../../src/parallel/executor.js';
import { toWire } from '../../../src/parallel/queue/codec.js';
import { onQueue } from '../../../src/parallel/queue/coordinator.js';
import { dataKey, PREFIX, pushReply, QUEUE, queueKey } from '../../../src/parallel/queue/keys.js';
import { QueueError } from '../../../src/parallel/queue/queue-error.js';
import { table4 } from '../../../src/index.js';
import { syntheticTrace } from '../../helpers/synthetic.js';
import {
  expectNoKeysLeft,
  LOG,
  redisServer,
  start,
  startWorker,
  test,
  until,
  watched,
  workerHere,
} from './cluster.js';
import { kernelJob, locally, SEARCH, shared, sharedOf, taskNumber, trace } from './kernel.js';

const EXHAUSTIVE = { ...SEARCH, search: 'exhaustive' };
const expected = await table4(trace, EXHAUSTIVE);
const findings = ({ rows, search, runs }) => ({ rows, search, runs });

/** The fault begins inside the search's own progress report, so the search cannot end before it. */
async function searchThrough(url, fault) {
  let injected;
  const result = await table4(trace, {
    ...EXHAUSTIVE,
    ...watched(url).options,
    onProgress: ({ done }) => void (done > 1000 && (injected ??= fault())),
  });
  expect(injected).toBeInstanceOf(Promise);
  await injected;
  return findings(result);
}

/** Takes a job as a worker would, and then neither renews its lock nor ends it. */
async function takeJob(client, lockDuration) {
  const options = { connection: client, prefix: PREFIX, lockDuration };
  const worker = new Worker(QUEUE, null, options).on('error', () => {});
  onTestFinished(() => worker.close(true));
  return until(() => worker.getNextJob('token', { block: false }));
}

const runOne = (options, task = taskNumber(1)) =>
  withExecutor(kernelJob, shared, options, (executor) => executor.run(task));

test('a search is the same when its only worker is killed and another comes', async () => {
  const { url, client } = await redisServer();
  const worker = await startWorker(url);
  const result = await searchThrough(url, () => worker.kill().then(() => workerHere(url)));
  expect(result).toEqual(findings(expected));
  await expectNoKeysLeft(client);
});

for (const [name, settings] of [
  ['with its data', ['--appendonly', 'yes']],
  ['empty', []],
]) {
  test(`a search is the same when Redis is killed and comes back ${name}`, async () => {
    const server = await redisServer(() => settings);
    await startWorker(server.url);
    const result = await searchThrough(server.url, () => server.kill().then(server.restart));
    expect(result).toEqual(findings(expected));
    await expectNoKeysLeft(server.client);
  });
}

test('a search is the same when Redis comes back empty to a worker that has nothing', async () => {
  const server = await redisServer();
  const worker = await startWorker(server.url);
  const result = await searchThrough(server.url, async () => {
    await Promise.all([worker.kill(), server.kill()]);
    await server.restart();
    await workerHere(server.url);
  });
  expect(result).toEqual(findings(expected));
});

test('a search is the same when its coordinator is killed and started again', async () => {
  const { url, client } = await redisServer();
  const flags = Object.entries(EXHAUSTIVE).map(([flag, value]) => `--${flag}=${value}`);
  const args = ['table4', LOG, ...flags, '--json', '--db', 'killed.db', '--redis', url];

  // It is stopped first, so that it is certain to die with answers unread.
  const first = start(args);
  await first.says('Waiting for workers');
  await until(() => client.llen(queueKey('wait')));
  first.child.kill('SIGSTOP');
  await workerHere(url);
  await until(() => batchesAnswered(client));
  expect((await first.kill()).stdout).toBe('');

  const second = start(args);
  await until(async () => second.child.exitCode !== null || (await batchesAnswered(client)) > 12);
  await second.kill();

  const { status, stdout, stderr } = await start(args).ended;
  expect(status, stderr).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({ rows: expected.rows, search: expected.search });
  // The keys of the killed coordinators will expire.
  for (const key of await client.keys('coopcache:[dr]*')) {
    expect(await client.pttl(key), key).not.toBe(-1);
  }
});

test('a batch whose lock runs out is redone', async () => {
  const { url, client } = await redisServer();
  const result = runOne(watched(url).options);
  await takeJob(client, 100);
  await workerHere(url);
  expect(await result).toEqual(locally(taskNumber(1)));
});

test('a batch on which five workers have died fails, and is not passed on for ever', async () => {
  const { url, client } = await redisServer();
  const result = runOne(watched(url).options).catch((error) => error);
  const id = await until(() => client.lindex(queueKey('wait'), 0));
  await client.hset(queueKey(id), 'stc', 5);
  await workerHere(url);
  expect((await result).message).toContain('5 workers died while they had it');
});

test('an answer that arrives twice counts once', async () => {
  const { url, client } = await redisServer();
  await withExecutor(kernelJob, shared, watched(url).options, async (executor) => {
    const answer = ({ id, data: { submission, batch } }, sums) =>
      pushReply(
        client,
        submission,
        toWire({ batch, jobId: id, answers: [{ result: sums }], ms: 1 }),
      );
    const [one, two] = [1, 2].map((i) => new Float64Array(6).fill(i));
    const results = [executor.run(taskNumber(1)), executor.run(taskNumber(2))];
    const jobs = [await takeJob(client, 600_000), await takeJob(client, 600_000)];
    await answer(jobs[0], one);
    await answer(jobs[0], one);
    await answer(jobs[1], two);
    expect(await Promise.all(results)).toEqual([one, two]);
  });
});

test('a worker renews its lock during a replay, and can be stopped in the middle of it', async () => {
  const { url, client } = await redisServer();
  const { options, stop } = watched(url);
  const endless = Array.from({ length: 100_000 }, (_, i) => taskNumber(i)[0]);
  const long = await sharedOf(await syntheticTrace(30_000));
  const result = withExecutor(kernelJob, long, options, (executor) => executor.run(endless)).catch(
    (error) => error,
  );
  const worker = await startWorker(url, { lock: '8s' });
  const expiries = new Map();
  const id = await until(async () => {
    const id = await client.lindex(queueKey('active'), 0);
    const lock = queueKey(`${id}:lock`);
    const [[, token], [, ms]] = await client.multi().get(lock).pttl(lock).exec();
    const renewed = token !== null && ms > expiries.get(token);
    expiries.set(token, ms);
    return renewed && id;
  });
  expect(await worker.kill('SIGTERM')).toMatchObject({ status: 0 });
  stop.abort();
  expect(await result).toBe(stop.signal.reason);
  await until(async () => (await client.exists(queueKey(id))) === 0);
});

test('damaged data is refused by its hash', async () => {
  const { url, client } = await redisServer();
  const result = runOne(watched(url).options).catch((error) => error);
  const id = await until(() => client.lindex(queueKey('wait'), 0));
  const { submission, shared: hash } = JSON.parse(await client.hget(queueKey(id), 'data'));
  await client.hset(dataKey(submission), `${hash}:1`, 'damage');
  await workerHere(url);
  expect((await result).message).toContain('does not match its hash');
});

test('a Redis that stays away is an error', async () => {
  const server = await redisServer();
  const { options } = watched(server.url);
  const executor = await onQueue(kernelJob, shared, server.url, options, 1500);
  await server.kill();
  await expect(executor.run(taskNumber(1))).rejects.toThrow(/Cannot use Redis .*no answer for/);
  await expect(executor.run(taskNumber(2))).rejects.toThrow(QueueError);
  await executor.close();
});

test('a worker and a coordinator can be stopped while Redis is away', async () => {
  const server = await redisServer();
  const { options, stop, waitForNotice } = watched(server.url);
  const worker = await startWorker(server.url);
  const result = withExecutor(kernelJob, shared, options, async (executor) => {
    await server.kill();
    return executor.run(taskNumber(1));
  }).catch((error) => error);
  await Promise.all([waitForNotice('Lost Redis'), worker.says('Lost Redis')]);
  stop.abort();
  expect(await result).toBe(stop.signal.reason);
  expect(await worker.kill('SIGINT')).toMatchObject({ status: 0 });
});

test('a full Redis is an error that says so', async () => {
  const { url } = await redisServer(() => ['--maxmemory', '1']);
  await expect(runOne(watched(url).options)).rejects.toThrow('out of memory');
});
