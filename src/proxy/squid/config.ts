// The squid.conf lines that deploy a set-up as it was replayed.
import { sum } from '../../support/collections.js';
import { perCache } from '../../support/lists.js';
import { MB } from '../../support/units.js';
import type { Cluster, ProxyConfig } from '../deployment.js';
import { squidDisk } from './disk.js';
import { squidMemory } from './memory.js';
import { DEFAULT_MEMORY_BYTES } from './store.js';

const HTTP_PORT = 3128;
const ICP_PORT = 3130;
/** Under CARP the front end takes the port that clients know, and the cache moves here. */
const PARENT_PORT = 3129;
const KB = 2 ** 10;
const LARGEST_WEIGHT = 1_000_000;
/** The longest that Squid would wait of its own accord: `maximum_icp_query_timeout`. */
const QUERY_TIMEOUT_MS = 2000;
/**
 * The last number of a `refresh_pattern`, in minutes, also goes to peers as the request's `max-age`
 * (`getMaxAge`). A year is the most that Squid takes. The 0 and 0% before it keep a reply that states
 * no lifetime stale from the start (`refreshStaleness`), as Debian's rule for URLs with `?` does.
 */
const STATED_LIFETIMES_ONLY = `0 0% ${365 * 24 * 60}`;
export const REPLACEMENT: Partial<Record<string, string>> = {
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

/** `carpInit` rounds a share under 0.1% to 0, and then divides by it for the other parents. */
function isTooLight(weight: number, weights: readonly number[]): boolean {
  return Math.floor((weight / sum(weights)) * 1000) === 0;
}

function amount(bytes: number): string {
  if (bytes % MB === 0) return `${bytes / MB} MB`;
  return bytes % KB === 0 ? `${bytes / KB} KB` : `${Math.round(bytes)} bytes`;
}

function policyLine(store: 'cache' | 'memory', cluster: Cluster, cache: number): string {
  const rule = perCache('--evict', cluster.evict.split('/'), cluster.hosts.length)[cache];
  return REPLACEMENT[rule] === undefined
    ? `# Squid has no ${rule} eviction, so expect other figures from it.`
    : `${store}_replacement_policy ${REPLACEMENT[rule]}`;
}

function storeLines(cluster: Cluster, cache: number): string[] {
  const { storage, maxObjectBytes, memoryBytes = DEFAULT_MEMORY_BYTES } = cluster;
  const megabytes = Math.max(1, Math.round(cluster.sizeBytes[cache] / MB));
  const title = '# The store that was replayed, in place of your own lines for it.';
  if (storage === 'squid-memory') {
    const largest = amount(maxObjectBytes ?? squidMemory.largestBytes);
    return [
      title,
      `maximum_object_size ${largest}`,
      `maximum_object_size_in_memory ${largest}`,
      policyLine('memory', cluster, cache),
      `cache_mem ${megabytes} MB`,
    ];
  }
  // `bytes` stores whatever fits.
  const largest = maxObjectBytes ?? (storage === 'bytes' ? megabytes * MB : squidDisk.largestBytes);
  const memory =
    storage === 'squid'
      ? [
          `maximum_object_size_in_memory ${amount(Math.min(largest, squidMemory.largestBytes))}`,
          `cache_mem ${amount(memoryBytes)}`,
        ]
      : ['cache_mem 0 MB'];
  // A cache_dir takes the limit and the policy that are set when Squid reads its line.
  return [
    title,
    `maximum_object_size ${amount(largest)}`,
    policyLine('cache', cluster, cache),
    `cache_dir ufs /var/spool/squid ${megabytes} 16 256`,
    ...memory,
  ];
}

function accessLines(hosts: readonly string[]): string[] {
  return [
    ...hosts.map((host) => `acl coopcache_peers src ${host}`),
    'http_access allow coopcache_peers',
  ];
}

const ICP_LINES = [
  `icp_port ${ICP_PORT}`,
  'icp_access allow coopcache_peers',
  'icp_access deny all',
  `icp_query_timeout ${QUERY_TIMEOUT_MS}`,
];

const DIGEST_LINES = [
  'digest_generation on',
  '# Squid 5.7 crashes if a digest sends a range request to a sibling that lacks the object.',
  'acl coopcache_ranges req_header Range .',
  'always_direct allow coopcache_ranges',
];

function siblingLines(policy: string, hosts: readonly string[], self: number): string[] {
  const byDigest = policy === 'digest';
  // Squid would otherwise use both: digests first, and then ICP.
  const how = byDigest ? '0 no-query' : `${ICP_PORT} no-digest`;
  const keep = policy === 'icp:proxy-only' ? ' proxy-only' : '';
  const others = hosts.filter((_, cache) => cache !== self);
  return [
    ...others.map(
      (host) => `cache_peer ${host} sibling ${HTTP_PORT} ${how} no-netdb-exchange${keep}`,
    ),
    ...accessLines(others),
    ...(byDigest ? DIGEST_LINES : ICP_LINES),
    '# Otherwise Squid bypasses its siblings for origins that are near.',
    'minimum_direct_rtt 0',
    'minimum_direct_hops 0',
    '# Lets siblings serve URLs with "?". It goes above the usual rule for them, which ends in 0.',
    `refresh_pattern -i (/cgi-bin/|\\?) ${STATED_LIFETIMES_ONLY}`,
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
    ...hosts.map((host, cache) =>
      isTooLight(weights[cache], weights)
        ? `# ${host} is left out: it has under 0.1% of the storage.`
        : `cache_peer ${host} parent ${PARENT_PORT} 0 carp name=cache${cache + 1} ` +
          `weight=${weights[cache]} no-query no-digest no-netdb-exchange`,
    ),
    '# Leaves it to the caches to judge what is fresh. It goes above any other refresh_pattern.',
    `refresh_pattern . ${STATED_LIFETIMES_ONLY}`,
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
