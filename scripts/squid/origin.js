// An origin that serves a workload's objects, each fresh for longer than any run.
import { once } from 'node:events';
import { createServer } from 'node:http';

const YEAR_SECONDS = 365 * 86_400;

export async function startOrigin(address, workload) {
  const sizeOf = new Map(workload.map(({ path, sizeBytes }) => [path, sizeBytes]));
  // Squid alone closes idle connections, so it never sends a request into one that is closing.
  const server = createServer({ keepAliveTimeout: 0 }, (request, reply) => {
    const sizeBytes = sizeOf.get(request.url);
    if (sizeBytes === undefined) return reply.writeHead(404, { 'Cache-Control': 'no-store' }).end();
    reply.writeHead(200, {
      'Cache-Control': `public, max-age=${YEAR_SECONDS}`,
      'Content-Length': sizeBytes,
      'Content-Type': 'application/octet-stream',
    });
    reply.end(Buffer.alloc(sizeBytes));
  });
  await once(server.listen(0, address), 'listening');
  return {
    address,
    port: server.address().port,
    stop() {
      server.close();
      server.closeAllConnections();
    },
  };
}
