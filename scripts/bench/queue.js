// Two one-thread workers against two local threads, and what the full search would take on many.
// QUEUE_REQUESTS sets the length of the log.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Redis } from 'ioredis';
import { readTrace, table4 } from '../../dist/index.js';
import { formatDuration } from '../../dist/support/units.js';
import { folder, FULL_SIZE, syntheticLog } from './inputs.js';
import { printTable, PROGRAM, times } from './measure.js';
import { batchesAnswered, hasRedis, NO_REDIS, startRedis } from './redis-server.js';

const REQUESTS = Number(process.env.QUEUE_REQUESTS ?? FULL_SIZE);
const FULL_GRID = 101 ** 4;
const COMMON = { threads: 2, ...(REQUESTS < FULL_SIZE && { size: '5%', warmup: '10%' }) };
const SEARCHES = {
  'Exhaustive, step 0.125': { search: 'exhaustive', step: 0.125 },
  'Refine, one delay': { delay: 0.2, starts: 2 },
};
/** With the local runs at both ends, a steady drift in the machine's speed cancels. */
const TURNS = ['local', 'queue', 'queue', 'local'];

function startWorker(url) {
  const args = [PROGRAM, 'worker', '--redis', url, '--threads', '1'];
  return spawn(process.execPath, args, { stdio: ['ignore', 'ignore', 'pipe'] });
}

/** Seconds of processor time: of this process, which is the coordinator, and of Redis. */
async function usage(client) {
  const { user, system } = process.cpuUsage();
  const info = await client.info('cpu');
  const used = (kind) => Number(new RegExp(`used_cpu_${kind}:(\\S+)`).exec(info)[1]);
  return {
    seconds: performance.now() / 1000,
    coordinator: (user + system) / 1e6,
    redis: used('user') + used('sys'),
    batches: await batchesAnswered(client),
  };
}

/**
 * Costs are counted from the first answer to the last. That leaves out planning the kernel and
 * replaying the table's cells, which do not grow with the grid.
 */
async function measureSearch(trace, options, client) {
  const started = performance.now();
  const marks = [];
  let cpu;
  const onProgress = () => {
    if (marks.length === 0) marks.push(usage(client));
    cpu = { ...process.cpuUsage(), at: performance.now() };
  };
  const result = await table4(trace, { ...options, onProgress });
  const seconds = (performance.now() - started) / 1000;
  const [first, last] = await Promise.all([marks[0], usage(client)]);
  return {
    result,
    seconds,
    searching: cpu.at / 1000 - first.seconds,
    coordinator: (cpu.user + cpu.system) / 1e6 - first.coordinator,
    redis: last.redis - first.redis,
    batches: last.batches - first.batches,
  };
}

async function compare(trace, options, url, client) {
  const runs = { local: [], queue: [] };
  for (const turn of TURNS) {
    const place = turn === 'queue' ? { redis: url } : {};
    runs[turn].push(await measureSearch(trace, { ...COMMON, ...options, ...place }, client));
  }
  const { result } = runs.local[0];
  for (const each of runs.queue) {
    assert.deepEqual([each.result.rows, each.result.search], [result.rows, result.search]);
  }
  const mean = (turn, key) => (runs[turn][0][key] + runs[turn][1][key]) / 2;
  const keys = ['seconds', 'searching', 'coordinator', 'redis', 'batches'];
  return {
    replays: result.search.replays,
    localSeconds: mean('local', 'seconds'),
    ...Object.fromEntries(keys.map((key) => [key, mean('queue', key)])),
  };
}

const ms = (seconds, digits = 2) => (1000 * seconds).toFixed(digits);

/** A coarse grid repeats its levels, which the kernel remembers, so the slower search is used. */
function printEstimate(rows) {
  const [{ replays, coordinator, redis }] = rows;
  const perVector = {
    workers: Math.max(...rows.map((row) => (2 * row.searching) / row.replays)),
    coordinator: coordinator / replays,
    Redis: redis / replays,
  };
  console.log(
    `\nA vector costs a worker's core ${ms(perVector.workers, 3)} ms, the ` +
      `coordinator ${ms(perVector.coordinator, 4)} ms and Redis ${ms(perVector.Redis, 4)} ms.`,
  );
  printTable(
    `An estimate, not a measurement: all ${FULL_GRID.toLocaleString('en')} vectors`,
    ['Cores', 'Workers alone', 'Estimate', 'Limited by'],
    [2, 100, 1000].map((cores) => {
      const shared = { ...perVector, workers: perVector.workers / cores };
      const [limit, seconds] = Object.entries(shared).sort((a, b) => b[1] - a[1])[0];
      const full = (each) => formatDuration(each * FULL_GRID);
      return [cores, full(shared.workers), full(seconds), limit];
    }),
  );
}

export async function benchQueue() {
  if (!hasRedis()) return console.log(`\nThe queue is left out: ${NO_REDIS}.`);
  const trace = await readTrace(await syntheticLog(REQUESTS));
  const server = await startRedis(folder);
  const client = new Redis(server.port, '127.0.0.1');
  const workers = [startWorker(server.url), startWorker(server.url)];
  const stop = () => {
    for (const worker of workers) worker.kill('SIGKILL');
    client.disconnect();
    return server.kill();
  };
  process.once('exit', stop);
  const rows = [];
  try {
    await Promise.all(workers.map((worker) => once(worker.stderr, 'data')));
    for (const [name, options] of Object.entries(SEARCHES)) {
      rows.push({ name, ...(await compare(trace, options, server.url, client)) });
    }
  } finally {
    await stop();
  }
  printTable(
    `The queue, on ${trace.counts.requests.toLocaleString('en')} requests (results are equal)`,
    ['Search', 'Replays', 'Seconds on 2 threads', 'On 2 workers', 'Ratio'],
    rows.map(({ name, replays, localSeconds, seconds }) => [
      name,
      replays,
      localSeconds.toFixed(1),
      seconds.toFixed(1),
      times(seconds / localSeconds),
    ]),
  );
  printTable(
    'Processor time for each batch',
    ['Search', 'Batches', 'Worker, ms', 'Coordinator, ms', 'Redis, ms'],
    rows.map(({ name, batches, searching, coordinator, redis }) => [
      name,
      Math.round(batches),
      ...[2 * searching, coordinator, redis].map((seconds) => ms(seconds / batches)),
    ]),
  );
  printEstimate(rows);
}
