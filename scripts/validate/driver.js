// The two ways to pace requests. Each calls `fetch` for every request, and says how well it kept time.
import { setTimeout as sleep } from 'node:timers/promises';

/**
 * One request at a time. Lost time is never made up: a burst would overfill a disk store between
 * two trims, so a busy machine makes the run longer and never harsher.
 */
export async function sendInTurn(requests, rate, { fetch, signal }) {
  const startMs = performance.now();
  let dueMs = startMs;
  for (const request of requests) {
    await fetch(request);
    dueMs = Math.max(dueMs + 1000 / rate, performance.now());
    // Even when late, wait: only the logs' milliseconds order the requests of different caches.
    await sleep(Math.max(1, dueMs - performance.now()), undefined, { signal });
  }
  return { rate: (1000 * requests.length) / (performance.now() - startMs) };
}

/**
 * Each request at its `timeMs` after `startMs`, whether or not earlier ones have been answered.
 * Lifetimes run on the wall clock, so lost time is made up, and the worst delays are reported.
 */
export async function sendOnTime(requests, { fetch, startMs, signal }) {
  const inFlight = new Set();
  let failure;
  let mostInFlight = 0;
  let mostLateMs = 0;
  let slowestReplyMs = 0;
  let totalReplyMs = 0;
  for (const request of requests) {
    const dueMs = startMs + request.timeMs;
    if (dueMs > Date.now()) await sleep(dueMs - Date.now(), undefined, { signal });
    if (failure) throw failure;
    const sentMs = Date.now();
    mostLateMs = Math.max(mostLateMs, sentMs - dueMs);
    const reply = fetch(request)
      .then(() => {
        const replyMs = Date.now() - sentMs;
        totalReplyMs += replyMs;
        slowestReplyMs = Math.max(slowestReplyMs, replyMs);
      })
      .catch((error) => (failure ??= error))
      .finally(() => inFlight.delete(reply));
    mostInFlight = Math.max(mostInFlight, inFlight.add(reply).size);
  }
  const rate = (1000 * requests.length) / Math.max(1, Date.now() - startMs);
  await Promise.all(inFlight);
  if (failure) throw failure;
  const meanReplyMs = totalReplyMs / requests.length;
  return { rate, mostInFlight, mostLateMs, slowestReplyMs, meanReplyMs };
}
