// A Redis and its workers for one test. Everything that it starts ends with the test.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { test as anyTest, expect, onTestFinished } from 'vitest';
import { hasRedis, NO_REDIS, startRedis } from '../../../scripts/bench/redis-server.js';
import { generateLog, runWorker } from '../../../src/index.js';
import { PROGRAM, scratch, scratchFile } from '../../helpers/files.js';

// Under CI the tests run regardless, and fail for want of Redis.
const skipped = !hasRedis() && !process.env.CI;
// The default reporter does not show why a test was skipped.
if (skipped) process.stderr.write(`Skipping the queue's tests: ${NO_REDIS}.\n`);
export const test = anyTest.skipIf(skipped);

/** What a running worker makes for itself. */
const WORKERS_KEYS = /:(roster:workers|stalled-check|meta)$/;

export const LOG = scratchFile(
  'access.log',
  [...generateLog('ircache', { requests: 4000, seed: 1 })].join(''),
);

/** It has no limit of its own: the test's catches a hang. */
export async function until(condition) {
  let over = false;
  onTestFinished(() => void (over = true));
  while (!over) {
    const value = await condition();
    if (value) return value;
    await sleep(20);
  }
}

export function start(args, { env = {}, program = PROGRAM, node = [] } = {}) {
  const child = spawn(process.execPath, [...node, program, ...args], {
    cwd: scratch,
    env: { ...process.env, COOPCACHE_REDIS_PASSWORD: '', ...env },
  });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (text) => (output[name] += text));
  let over = false;
  const ended = once(child, 'close').then(([status]) => ((over = true), { status, ...output }));
  const kill = (signal = 'SIGKILL') => (child.kill(signal), ended);
  onTestFinished(async () => void (await kill()));
  const says = (text) =>
    until(() => {
      if (output.stderr.includes(text)) return true;
      if (over) throw new Error(`It ended without saying "${text}": ${output.stderr}`);
    });
  return { child, output, ended, kill, says };
}

export async function startWorker(url, { threads = 1, lock = '2s', ...options } = {}) {
  const args = ['worker', '--redis', url, '--threads', `${threads}`, '--lock-time', lock];
  const worker = start(args, options);
  await worker.says('Taking work');
  return worker;
}

/** A worker in this process, for a test that sends it no signal. */
export async function workerHere(url) {
  const { options, stop, waitForNotice } = watched(url);
  const ended = runWorker({ ...options, lockTime: '2s' });
  onTestFinished(async () => void (await (stop.abort(), ended)));
  await Promise.race([waitForNotice('Taking work'), ended]);
  return { waitForNotice };
}

export async function redisServer(settings = undefined) {
  const folder = mkdtempSync(join(scratch, 'redis-'));
  const server = await startRedis(folder, settings);
  const client = new Redis(server.port, '127.0.0.1', {
    lazyConnect: true,
    maxRetriesPerRequest: null,
    retryStrategy: () => 50,
  }).on('error', () => {});
  onTestFinished(async () => {
    client.disconnect();
    await server.kill();
  });
  return { ...server, client, folder };
}

/** Options that stop the work when the test ends, and collect what it says. */
export function watched(url) {
  const stop = new AbortController();
  onTestFinished(() => stop.abort());
  const notices = [];
  return {
    stop,
    notices,
    waitForNotice: (text) => until(() => notices.some((notice) => notice.includes(text))),
    options: {
      redis: url,
      threads: 1,
      signal: stop.signal,
      onNotice: (text) => notices.push(text),
    },
  };
}

/** A submission's own keys must be gone already. The queue's may wait for a job that is still running. */
export async function expectNoKeysLeft(client) {
  const keysBut = async (kept) => (await client.keys('*')).filter((key) => !kept.test(key));
  expect(await keysBut(/:roster:workers$|:batches-/)).toEqual([]);
  await until(async () => (await keysBut(WORKERS_KEYS)).length === 0);
}
