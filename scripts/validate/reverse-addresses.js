// Moves a configuration of nginx or Varnish from its example addresses to those of one run.
import { isIPv4 } from 'node:net';
import { addressOf, EXAMPLE_ORIGIN, PORTS } from '../../dist/proxy/reverse.js';

const PORT_KEYS = {
  [PORTS.balancer]: 'balancerPort',
  [PORTS.outer]: 'httpPort',
  [PORTS.inner]: 'backPort',
};

/** Where the process at `self` listens, in place of a printed port. */
export const placeOf = (self, port) => `${self.address}:${self[PORT_KEYS[port]]}`;

/** `hosts` are the names that the configuration has for `caches`. */
export function withPeers(text, hosts, { caches, origin }) {
  const places = hosts.flatMap((host, cache) =>
    Object.values(PORTS).map((port) => [addressOf(host, port), placeOf(caches[cache], port)]),
  );
  places.push([
    addressOf(EXAMPLE_ORIGIN.host, EXAMPLE_ORIGIN.port),
    `${origin.address}:${origin.port}`,
  ]);
  const moved = new Map(places);
  return text.replace(/[\w.-]+:\d+/g, (place) => moved.get(place) ?? place);
}

/** `places` are all that a configuration listens on or connects to. */
export function requireLoopback(name, places) {
  for (const place of places) {
    const address = /^(127\.[\d.]+):\d+$/.exec(place)?.[1] ?? '';
    if (!isIPv4(address)) {
      throw new Error(`${name} was not started, since "${place}" is not a port on loopback.`);
    }
  }
}
