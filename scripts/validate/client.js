// Fetches the origin's objects through a cache, and checks each reply.
import { Agent, get } from 'node:http';
import { clientAddress } from './addresses.js';

const SILENCE_LIMIT_MS = 60_000;
/** Varnish's `timeout_idle`, which is the shortest of the programs'. */
const IDLE_LIMIT_MS = 5000;

export function createClient(origin, signal) {
  const agent = new Agent({ keepAlive: true, timeout: SILENCE_LIMIT_MS });
  const counts = { sentAgain: 0 };
  /** By connection, when it was last given a request. */
  const usedMs = new WeakMap();
  function close() {
    signal.removeEventListener('abort', close);
    agent.destroy();
  }
  signal.addEventListener('abort', close);

  /** `expected` maps each status that may come to the least and most bytes of its body. */
  async function fetch(cache, order) {
    const { client, path, headers, abortAfterMs, expected } = order;
    signal.throwIfAborted();
    const url = `http://${origin.address}:${origin.port}${path}`;
    const request = get({
      host: cache.address,
      port: cache.httpPort,
      localAddress: clientAddress(client),
      path: url,
      headers: { Host: `${origin.address}:${origin.port}`, ...headers },
      agent,
    });
    request.on('timeout', () => request.destroy(new Error('no answer')));
    let lastUsedMs = Infinity;
    request.on('socket', (socket) => {
      lastUsedMs = usedMs.get(socket) ?? Infinity;
      usedMs.set(socket, performance.now());
    });
    let timer;
    let hungUp = false;
    const hangUp = () => {
      hungUp = true;
      request.destroy();
    };
    // The wait starts once the request is sent, so that the cache has every request to log.
    if (abortAfterMs !== undefined) {
      request.on('finish', () => (timer = setTimeout(hangUp, abortAfterMs)));
    }
    try {
      const reply = await new Promise((resolve, reject) =>
        request.on('response', resolve).on('error', reject),
      );
      let received = 0;
      for await (const chunk of reply) received += chunk.length;
      if (!(reply.statusCode in expected)) throw new Error(`status ${reply.statusCode}`);
      const [least, most] = expected[reply.statusCode];
      if (received < least) throw new Error(`${received} bytes, fewer than ${least}`);
      if (received > most) throw new Error(`${received} bytes, more than ${most}`);
    } catch (cause) {
      if (hungUp) return;
      // A cache may close an idle connection just as a request sets out. Browsers then try again.
      const wasIdle = performance.now() - lastUsedMs >= IDLE_LIMIT_MS;
      if (wasIdle && !request.res && ['ECONNRESET', 'EPIPE'].includes(cause.code)) {
        counts.sentAgain++;
        return fetch(cache, order);
      }
      throw new Error(`${url} through ${cache.name}: ${cause.message}`, { cause });
    } finally {
      clearTimeout(timer);
    }
  }
  return { fetch, close, counts };
}
