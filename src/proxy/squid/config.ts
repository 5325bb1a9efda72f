// The squid.conf lines that deploy a set-up as it was replayed.
import { perCache } from '../../support/lists.js';
import type { Cluster, ProxyConfig } from '../deployment.js';

const HTTP_PORT = 3128;
const ICP_PORT = 3130;
/** Under CARP the front end takes the port that clients know, and the cache moves here. */
const PARENT_PORT = 3129;
const MB = 2 ** 20;
const LARGEST_WEIGHT = 1_000_000;
const REPLACEMENT: Partial<Record<string, string>> = {
  lru: 'lru',
  gdsf: 'heap GDSF',
  lfuda: 'heap LFUDA',
};

/** Whole numbers in the ratio of the sizes, and small enough for Squid to add up. */
function weightsOf(sizes: readonly number[]): number[] {
  const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));
  const unit = Math.max(sizes.reduce(gcd), Math.max(...sizes) / LARGEST_WEIGHT);
  return sizes.map((size) => (unit === 0 ? 1 : Math.round(size / unit)));
}

function storeLines(cluster: Cluster, cache: number): string[] {
  const { storage, maxObjectBytes } = cluster;
  const megabytes = Math.max(1, Math.round(cluster.sizeBytes[cache] / MB));
  const rule = perCache('--evict', cluster.evict.split('/'), cluster.hosts.length)[cache];
  const inMemory = storage === 'squid-memory';
  // Squid's storage models assume its default limit, while `bytes` stores whatever fits.
  let largest = storage === 'bytes' ? `${megabytes} MB` : undefined;
  if (maxObjectBytes !== null) largest = `${maxObjectBytes} bytes`;
  const limits = ['maximum_object_size', ...(inMemory ? ['maximum_object_size_in_memory'] : [])];
  return [
    '# The store that was replayed, in place of your own lines for it.',
    ...(largest === undefined ? [] : limits.map((limit) => `${limit} ${largest}`)),
    REPLACEMENT[rule] === undefined
      ? `# Squid has no ${rule} eviction, so expect other figures from it.`
      : `${inMemory ? 'memory' : 'cache'}_replacement_policy ${REPLACEMENT[rule]}`,
    inMemory ? `cache_mem ${megabytes} MB` : `cache_dir ufs /var/spool/squid ${megabytes} 16 256`,
  ];
}

function accessLines(hosts: readonly string[]): string[] {
  return [
    ...hosts.map((host) => `acl coopcache_peers src ${host}`),
    'http_access allow coopcache_peers',
  ];
}

function siblingLines(policy: string, hosts: readonly string[], self: number): string[] {
  const byDigest = policy === 'digest';
  // Squid would otherwise use both: digests first, and then ICP.
  const how = byDigest ? '0 no-query' : `${ICP_PORT} no-digest`;
  const keep = policy === 'icp:proxy-only' ? ' proxy-only' : '';
  const others = hosts.filter((_, cache) => cache !== self);
  return [
    ...others.map((host) => `cache_peer ${host} sibling ${HTTP_PORT} ${how}${keep}`),
    ...accessLines(others),
    ...(byDigest
      ? ['digest_generation on']
      : [`icp_port ${ICP_PORT}`, 'icp_access allow coopcache_peers', 'icp_access deny all']),
    '# Otherwise Squid bypasses its siblings for origins that are near.',
    'minimum_direct_rtt 0',
    'minimum_direct_hops 0',
  ];
}

function frontEndLines(hosts: readonly string[], self: number, cluster: Cluster): string[] {
  const weights = weightsOf(cluster.sizeBytes.map(Math.round));
  return [
    `# The front end on ${hosts[self]}: a second Squid, which takes the clients and stores nothing.`,
    '# Start it with squid -n front -f FILE. Add your http_access rules, a pid_filename and logs.',
    `http_port ${HTTP_PORT}`,
    '# Two Squids of one name would take each other for a forwarding loop.',
    `unique_hostname front${self + 1}.coopcache.invalid`,
    'cache deny all',
    '# The names, the weights and their order decide the hash: keep them alike on all front ends.',
    ...hosts.map(
      (host, cache) =>
        `cache_peer ${host} parent ${PARENT_PORT} 0 carp name=cache${cache + 1} ` +
        `weight=${weights[cache]} no-query no-digest`,
    ),
    '# Tunnels and uploads gain nothing from the hop.',
    'acl coopcache_reads method GET HEAD',
    'always_direct allow !coopcache_reads',
    'never_direct allow all',
  ];
}

/** Host by host; the first has the `cache_peer` lines. */
export function configure(policy: string, cluster: Cluster): ProxyConfig[] {
  const { hosts } = cluster;
  return hosts.flatMap((host, cache) => {
    const config = (role: ProxyConfig['role'], lines: string[]): ProxyConfig => ({
      host,
      role,
      text: `${lines.join('\n')}\n`,
    });
    const store = storeLines(cluster, cache);
    if (policy === 'isolated') {
      return [config('cache', [`# Cache ${cache + 1} stands alone, with no peers.`, ...store])];
    }
    const title = `# Cache ${cache + 1} on ${host}. These lines go above "http_access deny all".`;
    if (policy !== 'carp') {
      return [config('cache', [title, ...siblingLines(policy, hosts, cache), ...store])];
    }
    const port = ['# In place of its usual port.', `http_port ${PARENT_PORT}`];
    return [
      config('front-end', frontEndLines(hosts, cache, cluster)),
      config('cache', [title, ...port, ...accessLines(hosts), ...store]),
    ];
  });
}
