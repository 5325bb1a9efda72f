// A Squid takes a sibling that started after it for dead, until a request makes it look again.
// So each is asked for a missing page until all the others have logged its ICP query. A 404 is
// neither stored by Squid nor replayed.
import { setTimeout as sleep } from 'node:timers/promises';

const LIMIT_MS = 60_000;

export async function introduce(siblings, { readLogs, client, signal }) {
  const deadline = performance.now() + LIMIT_MS;
  const isHeard = ({ address }, cache) =>
    readLogs().every((log, other) => other === cache || log.includes(` ${address} UDP_MISS/`));
  while (!siblings.every(isHeard)) {
    if (performance.now() > deadline) throw new Error('The Squids do not query each other.');
    for (const sibling of siblings) {
      await client.fetch(sibling, { client: 0, path: '/missing', expected: { 404: [0, 0] } });
    }
    await sleep(100, undefined, { signal });
  }
}
