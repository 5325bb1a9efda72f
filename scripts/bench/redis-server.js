// A private redis-server on loopback, for the benchmark and the tests.
import { spawn, spawnSync } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';

export const NO_REDIS = 'redis-server is not installed';
export const hasRedis = () => spawnSync('redis-server', ['--version']).status === 0;

/** It lies below the ports that the system hands out, so it stays free while a server restarts. */
export async function freePort() {
  for (;;) {
    const port = randomInt(12_000, 32_000);
    const server = createServer().listen(port, '127.0.0.1');
    try {
      await once(server, 'listening');
    } catch (error) {
      if (error.code === 'EADDRINUSE') continue;
      throw error;
    }
    await once(server.close(), 'close');
    return port;
  }
}

function launch(args) {
  const child = spawn('redis-server', args, { stdio: ['ignore', 'pipe', 'inherit'] });
  return new Promise((resolve, reject) => {
    let log = '';
    child.stdout.on('data', (text) => {
      if (/ready to accept connections/i.test((log += text))) resolve(child);
    });
    child.on('error', reject).on('close', () => reject(new Error(`redis-server ended: ${log}`)));
  });
}

/** `settings` gives further flags, given the port. */
export async function startRedis(folder, settings = () => []) {
  const port = await freePort();
  const args = ['--bind', '127.0.0.1', '--port', port, '--dir', folder, '--save', ''];
  const start = () => launch([...args, ...settings(port)].map(String));
  let child;
  try {
    child = await start();
  } catch (error) {
    if (error.message.includes('already in use')) return startRedis(folder, settings);
    throw error;
  }
  return {
    port,
    url: `redis://127.0.0.1:${port}`,
    async kill() {
      if (child.kill('SIGKILL')) await once(child, 'exit');
    },
    async restart() {
      child = await start();
    },
  };
}

/** Workers push one reply for each batch. */
export async function batchesAnswered(client) {
  return Number(/cmdstat_rpush:calls=(\d+)/.exec(await client.info('commandstats'))?.[1] ?? 0);
}
