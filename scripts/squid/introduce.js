// A Squid takes a sibling that started after it for dead, until a request makes it look again.
// So each is asked for a missing page until all the others have logged its ICP query. A 404 is
// neither stored by Squid nor replayed.
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

const LIMIT_MS = 60_000;

export async function introduce(siblings, { accessLogs, client, signal }) {
  const deadline = performance.now() + LIMIT_MS;
  const isHeard = ({ address }, cache) =>
    accessLogs.every(
      (path, other) =>
        other === cache || readFileSync(path, 'utf8').includes(` ${address} UDP_MISS/`),
    );
  while (!siblings.every(isHeard)) {
    if (performance.now() > deadline) throw new Error('The Squids do not query each other.');
    for (const sibling of siblings) {
      await client.fetch(sibling, '/missing', { status: 404, sizeBytes: 0 });
    }
    await sleep(100, undefined, { signal });
  }
}
