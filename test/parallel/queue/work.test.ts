import { cpSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { Queue } from 'bullmq';
import { globSync } from 'tinyglobby';
import { expect } from 'vitest';
import { batchesAnswered } from '../../../scripts/bench/redis-server.js';
import { bytesOf, fromWire } from '../../../src/parallel/queue/codec.js';
import { dataKey, PREFIX, QUEUE, queueKey, repliesKey } from '../../../src/parallel/queue/keys.js';
import { fetchBlob, toBlob } from '../../../src/parallel/queue/blob.js';
import { BlobStore } from '../../../src/parallel/queue/blob-store.js';
import { withExecutor } from '../../../src/parallel/executor.js';
import {
  FROM_ORIGIN,
  readTrace,
  registerPolicy,
  replay,
  table4,
  UsageError,
} from '../../../src/index.js';
import { isBuiltIn, policies } from '../../../src/policy/registry.js';
import { indices } from '../../../src/support/collections.js';
import { VERSION } from '../../../src/support/version.js';
import { clientName } from '../../../src/trace/trace.js';
import { fromRoot, scratch, scratchFile } from '../../helpers/files.js';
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
import { kernelJob, locally, SEARCH, shared, taskNumber, trace } from './kernel.js';

test('two searches and a replay of every policy share two workers, and match local ones', async () => {
  const { url, client } = await redisServer();
  const workers = await Promise.all([startWorker(url), startWorker(url, { threads: 2 })]);
  const names = policies().flatMap((policy) => (isBuiltIn(policy) ? policy.name : []));
  const runs = { policy: [...names, 'two-exit:by=hash'], seeds: 2, delay: '0,0.3', threads: 1 };
  const all = (options) =>
    Promise.all([
      table4(trace, { ...SEARCH, ...options }),
      table4(trace, { ...SEARCH, step: 0.25, seed: 2, refresh: 'server', ...options }),
      replay(trace, { ...runs, ...options }),
    ]);
  const [local, queued] = [await all({}), await all(watched(url).options)];
  for (const i of [0, 1]) {
    expect([queued[i].rows, queued[i].search]).toEqual([local[i].rows, local[i].search]);
  }
  expect(queued[2]).toStrictEqual(local[2]);
  expect(JSON.stringify(queued[2])).toBe(JSON.stringify(local[2]));
  for (const { output } of workers) {
    expect(output.stderr.split('Fetched the trace').length - 1).toBeLessThanOrEqual(1);
  }
  await expectNoKeysLeft(client);
});

test('outcomes, changes and refusals come back as they are locally', async () => {
  const { url } = await redisServer();
  await workerHere(url);
  const { options } = watched(url);
  const [here, there] = ['here.csv', 'there.csv'].map((name) => join(scratch, name));
  const run = { policy: 'carp', fail: '2@30%', join: '2@60%', ttl: '1h' };
  expect(await replay(trace, { ...run, ...options, outcomes: there })).toStrictEqual(
    await replay(trace, { ...run, outcomes: here }),
  );
  expect(readFileSync(there, 'utf8')).toBe(readFileSync(here, 'utf8'));

  const huge = { policy: 'icp', caches: 1100, size: `${2 ** 53 - 1}`, threads: 1 };
  const [local, queued] = await Promise.all(
    [{}, options].map((place) => replay(trace, { ...huge, ...place }).catch((error) => error)),
  );
  expect(queued).toBeInstanceOf(UsageError);
  expect(queued.message).toBe(local.message);
});

test('Redis sees no client, peer or path, and URLs only for a policy that hashes them', async () => {
  const { url, folder } = await redisServer(() => [
    '--appendonly',
    'yes',
    '--appendfsync',
    'always',
  ]);
  await workerHere(url);
  const [peer, ...clients] = indices(trace.counts.clients).map((id) => clientName(trace, id));
  const requests = await readTrace(LOG, { peer });
  const assign = scratchFile(
    'map.csv',
    clients.map((name, i) => `${name},${1 + (i % 2)}\n`).join(''),
  );
  const delay = scratchFile('matrix.csv', '0,0.1\n0.3,0\n');
  const host = new URL(/http:\S+/.exec(readFileSync(LOG, 'utf8'))[0]).hostname;
  // The append-only file has every write that Redis was ever sent.
  const seenAfter = async (policy) => {
    const options = { policy, assign, delay, caches: 2 };
    expect(await replay(requests, { ...options, ...watched(url).options })).toStrictEqual(
      await replay(requests, options),
    );
    const written = globSync('**/*.aof', { cwd: folder, absolute: true })
      .map((path) => readFileSync(path, 'latin1'))
      .join();
    expect(written).toContain('chargeDetours');
    return [peer, ...clients, scratch, 'access.log', host].filter((text) => written.includes(text));
  };
  expect(await seenAfter('icp,two-exit,digest,summary')).toEqual([]);
  expect(await seenAfter('carp')).toEqual([host]);
});

test('tasks are gathered into batches, and few of those are in Redis at once', async () => {
  const { url, client } = await redisServer();
  const { options, waitForNotice } = watched(url);
  const tasks = indices(2000).map(taskNumber);
  await withExecutor(kernelJob, shared, options, async (executor) => {
    const results = Promise.all(tasks.map((task) => executor.run(task)));
    await waitForNotice('Waiting for workers');
    await until(async () => (await client.llen(queueKey('wait'))) >= 2);
    expect(await client.llen(queueKey('wait'))).toBe(2);
    await workerHere(url);
    expect(await results).toEqual(tasks.map(locally));
    await until(() => executor.cores === 1);
  });
  expect(await batchesAnswered(client)).toBeLessThan(tasks.length / 4);
});

test('the work kept ready grows with the cores, up to a bound on its memory', async () => {
  const { url } = await redisServer();
  await withExecutor(
    kernelJob,
    shared,
    { ...watched(url).options, threads: 1000 },
    async (executor) => {
      expect(executor.width).toBe(64_000);
      executor.run(indices(500).flatMap(taskNumber)).catch(() => {});
      expect(executor.width).toBe(4000);
    },
  );
});

test('an interrupted search removes its keys', async () => {
  const { url, client } = await redisServer();
  const { options, waitForNotice, stop } = watched(url);
  const result = table4(trace, { ...SEARCH, ...options }).catch((error) => error);
  await waitForNotice('Waiting for workers');
  stop.abort();
  expect(await result).toMatchObject({ name: 'AbortError' });
  await until(async () => (await client.dbsize()) === 0);
});

test('a blob of many chunks arrives whole, on shared memory', async () => {
  const { client } = await redisServer();
  const column = new Int32Array(2_500_001).map((_, i) => i).subarray(1);
  const blob = toBlob({ column, empty: new Uint8Array() });
  expect(Math.max(...blob.chunks.map(({ length }) => length))).toBe(2 ** 20);
  await new BlobStore(client, 'a', new AbortController().signal).put(blob);
  const fetched = await fetchBlob(client, 'a', blob.hash);
  expect(fetched.column.buffer).toBeInstanceOf(SharedArrayBuffer);
  expect(Buffer.compare(bytesOf(fetched.column), bytesOf(column))).toBe(0);
});

test('a worker declines jobs that are not valid, and goes on', async () => {
  const { url, client } = await redisServer();
  const worker = await workerHere(url);
  const submission = 'a'.repeat(16);
  const blob = toBlob(shared);
  await new BlobStore(client, submission, new AbortController().signal).put(blob);
  const queue = new Queue(QUEUE, { connection: client, prefix: PREFIX });
  const good = {
    submission,
    version: VERSION,
    job: 'kernel',
    shared: blob.hash,
    tasks: '[[[1,2,3]]]',
  };
  let batch = 0;
  const replyTo = async (change) => {
    await queue.add('kernel', { ...good, batch, ...change }, { jobId: `${submission}-${batch++}` });
    return fromWire(await until(() => client.lpop(repliesKey(submission))));
  };
  await queue.add('other', 'text', { jobId: `${submission}-other` });
  await worker.waitForNotice('Declined a job');
  for (const [change, reason] of [
    [{ version: '0.0.1' }, /for version .0\.0\.1./],
    [{ job: 'other' }, /invalid job at job/],
    [{ tasks: '[[[1,2]]]' }, /invalid task at 0\.0/],
    [{ tasks: '[[[1,2,21]]]' }, /invalid task at 0\.0\.2/],
    [{ job: 'replay' }, /invalid task/],
  ]) {
    expect((await replyTo(change)).failure).toMatch(reason);
  }
  expect(await replyTo({ shared: '0'.repeat(64) })).toMatchObject({ missing: true });
  expect((await replyTo({})).answers).toEqual([{ result: locally([[1, 2, 3]]) }]);
  await client.del(dataKey(submission));
  await expectNoKeysLeft(client);
  await queue.close();
});

test('a worker of another version declines the work, and both sides say so', async () => {
  const { url } = await redisServer();
  scratchFile('other/package.json', '{ "type": "module", "version": "0.0.1" }');
  cpSync(fromRoot('dist'), join(scratch, 'other/dist'), { recursive: true });
  symlinkSync(fromRoot('node_modules'), join(scratch, 'other/node_modules'), 'junction');
  const other = await startWorker(url, { program: join(scratch, 'other/dist/cli/main.js') });
  const { options, waitForNotice } = watched(url);
  const result = withExecutor(kernelJob, shared, options, (executor) =>
    executor.run(taskNumber(1)),
  );
  await Promise.all([
    waitForNotice('Workers of coopcache 0.0.1 decline'),
    waitForNotice('Waiting for workers'),
    other.says(`Declining the work of coopcache ${VERSION}`),
  ]);
  await workerHere(url);
  expect(await result).toEqual(locally(taskNumber(1)));
  expect((await other.kill('SIGTERM')).stderr).toContain('after 0 batches');
});

test('a policy that was added to this process is refused by name', async () => {
  const { url } = await redisServer();
  const start = () => () => FROM_ORIGIN;
  registerPolicy({ name: 'mine', help: '', parameters: {}, start });
  const result = replay(trace, { policy: 'mine', ...watched(url).options });
  await expect(result).rejects.toThrow(/policy mine .* without --redis/);
});

test('a worker ends by itself after --idle-time', async () => {
  const { url } = await redisServer();
  const args = ['worker', '--redis', url, '--threads', '1', '--idle-time', '1ms'];
  expect(await start(args).ended).toMatchObject({ status: 0, stdout: '' });
});
