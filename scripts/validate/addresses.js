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

/** All stay open until each has its port, so no two get the same. */
async function freePorts(...sockets) {
  await Promise.all(sockets.map((socket) => once(socket, 'listening')));
  const ports = sockets.map((socket) => socket.address().port);
  await Promise.all(sockets.map((socket) => once(socket.close(), 'close')));
  return ports;
}

/**
 * Clients use a host's `httpPort`, or the first host's `balancerPort`. Where a front end takes
 * `httpPort`, the cache has `backPort`.
 */
export async function chooseAddresses(count) {
  const subnet = `127.${randomInt(128, 255)}.${randomInt(256)}`;
  const caches = [];
  for (let number = 1; number <= count; number++) {
    const address = `${subnet}.${number}`;
    const [httpPort, backPort, balancerPort, icpPort] = await freePorts(
      createServer().listen(0, address),
      createServer().listen(0, address),
      createServer().listen(0, address),
      createSocket('udp4').bind(0, address),
    );
    caches.push({ name: `c${number}`, address, httpPort, backPort, balancerPort, icpPort });
  }
  return { originAddress: `${subnet}.254`, caches };
}
