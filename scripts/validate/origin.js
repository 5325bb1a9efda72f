// An origin that sends a traffic's answers at their pace, and counts what it was asked and sent.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';

const PIECE = Buffer.alloc(64 * 1024);
/** On a busy machine connections queue up, and those that overflow the queue wait for seconds. */
const BACKLOG = 4096;

async function send(reply, { status, headers, bodyBytes, waitMs = 0, transferMs = 0 }, counts) {
  const askedMs = performance.now();
  const headersDueMs = askedMs + waitMs;
  // The timer of a reply that was cut short must not keep the process alive.
  const isOpenAt = async (dueMs) => {
    if (dueMs > performance.now()) await sleep(dueMs - performance.now(), null, { ref: false });
    return !reply.destroyed;
  };
  counts.requests++;
  // The time that the answer calls for, up to a hang-up. A stalled machine adds nothing to it.
  counts.waitMs += waitMs + transferMs;
  reply.on('close', () => {
    if (reply.writableEnded) return;
    counts.cutShort++;
    counts.waitMs -= Math.max(0, Math.round(waitMs + transferMs - (performance.now() - askedMs)));
  });
  if (!(await isOpenAt(headersDueMs))) return;
  counts.byStatus[status] = (counts.byStatus[status] ?? 0) + 1;
  reply.writeHead(status, headers);
  for (let sent = 0; sent < bodyBytes; sent += PIECE.length) {
    if (!(await isOpenAt(headersDueMs + (transferMs * sent) / bodyBytes))) return;
    const piece = PIECE.subarray(0, bodyBytes - sent);
    reply.write(piece);
    counts.bodyBytes += piece.length;
  }
  reply.end();
}

/**
 * Until `serve` gives it a function from requests to answers, and wherever that returns nothing,
 * it sends a 404 that it does not count.
 */
export async function startOrigin(address) {
  const counts = { requests: 0, byStatus: {}, bodyBytes: 0, cutShort: 0, waitMs: 0 };
  let answerTo;
  // The cache alone closes idle connections, so it never sends a request into one that is closing.
  const server = createServer({ keepAliveTimeout: 0 }, (request, reply) => {
    const answer = answerTo?.(request);
    if (answer === undefined) reply.writeHead(404, { 'Cache-Control': 'no-store' }).end();
    else send(reply, answer, counts);
  });
  await once(server.listen(0, address, BACKLOG), 'listening');
  return {
    address,
    port: server.address().port,
    counts,
    serve(answers) {
      answerTo = answers;
    },
    stop() {
      server.close();
      server.closeAllConnections();
    },
  };
}
