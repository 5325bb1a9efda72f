// Loopback addresses and ports for one run. Linux answers on all of 127.0.0.0/8, so each run draws
// a subnet of its own, where no other run can take a port between its choice and Squid's start.
import { randomInt } from 'node:crypto';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { createServer } from 'node:net';

export const CLIENT_SUBNET = '127.0.1.0/24';
/** It holds the caches of every run, and no client. */
export const CACHE_SUBNET = '127.128.0.0/9';

/** Clients are counted from 0. */
export const clientAddress = (client) => `127.0.1.${client + 1}`;

async function freePort(socket) {
  await once(socket, 'listening');
  const { port } = socket.address();
  await once(socket.close(), 'close');
  return port;
}

export async function chooseAddresses(count) {
  const subnet = `127.${randomInt(128, 255)}.${randomInt(256)}`;
  const caches = [];
  for (let number = 1; number <= count; number++) {
    const address = `${subnet}.${number}`;
    caches.push({
      name: `c${number}`,
      address,
      httpPort: await freePort(createServer().listen(0, address)),
      icpPort: await freePort(createSocket('udp4').bind(0, address)),
    });
  }
  return { originAddress: `${subnet}.254`, caches };
}
