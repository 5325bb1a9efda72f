// Fetches the origin's objects through a sibling, and checks each reply.
import { Agent, get } from 'node:http';
import { CLIENT_ADDRESS } from './addresses.js';

const SILENCE_LIMIT_MS = 60_000;

export function createClient(origin, signal) {
  const agent = new Agent({
    keepAlive: true,
    localAddress: CLIENT_ADDRESS,
    timeout: SILENCE_LIMIT_MS,
  });
  const close = () => agent.destroy();
  signal.addEventListener('abort', close);

  async function fetch({ name, address, httpPort }, path, { status, sizeBytes }) {
    signal.throwIfAborted();
    const url = `http://${origin.address}:${origin.port}${path}`;
    const request = get({ host: address, port: httpPort, path: url, agent });
    request.on('timeout', () => request.destroy(new Error('no answer')));
    try {
      const reply = await new Promise((resolve, reject) =>
        request.on('response', resolve).on('error', reject),
      );
      let received = 0;
      for await (const chunk of reply) received += chunk.length;
      if (reply.statusCode !== status) throw new Error(`status ${reply.statusCode}`);
      if (received !== sizeBytes) throw new Error(`${received} bytes instead of ${sizeBytes}`);
    } catch (cause) {
      throw new Error(`${url} through ${name}: ${cause.message}`, { cause });
    }
  }
  return { fetch, close };
}
