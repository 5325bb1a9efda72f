// A set-up's lines of squid.conf, for the Squid at `self` that keeps its files in `folder`.

/** The harness's own lines. Every limit and threshold of the stores is left at Squid's default. */
export function plainLines({ diskMb, memoryMb, siblings }, { self, caches, subnets, folder }) {
  const disk = diskMb === 0 ? '' : `cache_dir ufs ${folder}/spool ${diskMb} 4 16\n`;
  const store = `cache_mem ${memoryMb} MB\n${disk}`;
  if (!siblings) return store;
  const peerLine = ({ name, address, httpPort, icpPort }) =>
    `cache_peer ${address} sibling ${httpPort} ${icpPort} name=${name} no-digest no-netdb-exchange`;
  const peers = caches.filter((cache) => cache !== self).map(peerLine);
  return `${store}
${peers.join('\n')}
digest_generation off
icp_port ${self.icpPort}
acl peers src ${subnets.caches}
http_access allow peers
icp_access allow peers
icp_access deny all
# Otherwise Squid goes straight to an origin this near.
minimum_direct_rtt 0
minimum_direct_hops 0
# A sibling that waits for a core must not count as a miss, or as dead.
icp_query_timeout 20000
dead_peer_timeout 5 minutes
`;
}

const PORTS = { 3128: 'httpPort', 3129: 'backPort', 3130: 'icpPort' };

/** The lines that `advise` printed for `hosts`, with nothing changed but addresses, ports and paths. */
export function advisedLines(text, hosts, { self, caches, folder }) {
  function portAt(address, port) {
    if (port === '0') return port;
    const free = caches.find((cache) => cache.address === address)?.[PORTS[port]];
    if (free === undefined) throw new Error(`No cache of this run is at ${address}:${port}.`);
    return free;
  }
  return hosts
    .reduce((lines, host, cache) => lines.replaceAll(host, caches[cache].address), text)
    .replace(
      /^http_port (\S+)/gm,
      (_, port) => `http_port ${self.address}:${portAt(self.address, port)}`,
    )
    .replace(/^icp_port (\S+)/gm, (_, port) => `icp_port ${portAt(self.address, port)}`)
    .replace(
      /^cache_peer (\S+) (\S+) (\S+) (\S+)/gm,
      (_, host, kind, http, icp) =>
        `cache_peer ${host} ${kind} ${portAt(host, http)} ${portAt(host, icp)}`,
    )
    .replace(/^(cache_dir \S+) \S+/gm, (_, start) => `${start} ${folder}/spool`);
}
