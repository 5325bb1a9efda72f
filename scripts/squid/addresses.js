// Loopback addresses and ports for one run. Linux answers on all of 127.0.0.0/8, so each run draws
// a subnet of its own, where no other run can take a port between its choice and Squid's start.
import { randomInt } from 'node:crypto';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { createServer } from 'node:net';

export const CLIENT_ADDRESS = '127.0.0.1';
/** It holds the siblings of every run, and not the client. */
export const SIBLING_SUBNET = '127.128.0.0/9';

async function freePort(socket) {
  await once(socket, 'listening');
  const { port } = socket.address();
  await once(socket.close(), 'close');
  return port;
}

export async function chooseAddresses(caches) {
  const subnet = `127.${randomInt(128, 255)}.${randomInt(256)}`;
  const siblings = [];
  for (let number = 1; number <= caches; number++) {
    const address = `${subnet}.${number}`;
    siblings.push({
      name: `c${number}`,
      address,
      httpPort: await freePort(createServer().listen(0, address)),
      icpPort: await freePort(createSocket('udp4').bind(0, address)),
    });
  }
  return { originAddress: `${subnet}.254`, siblings };
}
