// Traffic for the papers' ideal caches: the library's Zipf workload with lognormal sizes, sent one
// request at a time, for objects that stay fresh for longer than any run.
import { generateLog } from '../../dist/index.js';
import { sendInTurn } from './driver.js';

const YEAR_SECONDS = 365 * 86_400;

/** It has a client for each cache. */
export function idealTraffic({ requests: count, objects, seed, rate, caches }) {
  const log = generateLog('zipf', { requests: count, objects, seed, caches, sizes: 'lognormal' });
  const clients = new Map();
  const sizeOf = new Map();
  const lines = [...log].join('').trimEnd().split('\n');
  const requests = lines.map((line) => {
    const [, , address, , size, , url] = line.split(/ +/);
    const [path, sizeBytes] = [new URL(url).pathname, Number(size)];
    if (!clients.has(address)) clients.set(address, clients.size);
    sizeOf.set(path, sizeBytes);
    return { client: clients.get(address), path, expected: { 200: [sizeBytes, sizeBytes] } };
  });
  return {
    workload: { seed, requests: count, factors: [], objects, rate },
    send: (sender) => sendInTurn(requests, rate, sender),
    answer({ url }) {
      const bodyBytes = sizeOf.get(url);
      if (bodyBytes === undefined) return undefined;
      const headers = {
        'Cache-Control': `public, max-age=${YEAR_SECONDS}`,
        'Content-Length': bodyBytes,
        'Content-Type': 'application/octet-stream',
      };
      return { status: 200, headers, bodyBytes };
    },
  };
}
