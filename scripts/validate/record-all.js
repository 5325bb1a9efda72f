// Records one web-like traffic through several clusters at once. Each recording has a process of
// its own: on a busy machine, one process for all gets too small a share of the cores, and its
// origins stall.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';

const RECORDER = new URL('recorder.js', import.meta.url);

async function recordApart(order, signal) {
  signal.throwIfAborted();
  const child = fork(RECORDER, [JSON.stringify(order)]);
  const stop = () => child.kill('SIGTERM');
  signal.addEventListener('abort', stop);
  let reply = { error: 'The recorder ended without a result.' };
  child.on('message', (message) => (reply = message));
  await once(child, 'close');
  signal.removeEventListener('abort', stop);
  if ('error' in reply) throw new Error(`${order.folder}: ${reply.error}`);
  return reply;
}

/**
 * `traffic` is the argument of `webTraffic`. `clusters` has, for each subfolder's name, either
 * `{plain}` or `{advised}` with the argument of that method of the program. Returns what `record`
 * does, by the same names.
 */
export async function recordAll(program, traffic, clusters, { folder, signal }) {
  const recordings = Object.entries(clusters).map(async ([name, cluster]) => {
    const order = { program: program.name, traffic, cluster, folder: join(folder, name) };
    return [name, await recordApart(order, signal)];
  });
  // Every recording must have ended its caches before a failure is passed on.
  await Promise.allSettled(recordings);
  return Object.fromEntries(await Promise.all(recordings));
}
