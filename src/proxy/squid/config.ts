// The squid.conf lines that deploy a set-up as it was replayed.
import { isIP } from 'node:net';
import type { Advice } from '../../study/advice/advice.js';
import type { Deployable } from '../../study/advice/plan.js';
import type { RunResult } from '../../run/run.js';
import { indices } from '../../support/collections.js';
import { UsageError } from '../../support/errors.js';
import { type ListOption, perCache, splitList } from '../../support/lists.js';
import { plural, quote } from '../../support/text.js';
import type { Trace } from '../../trace/trace.js';

/** The lines for one Squid. Under CARP a host runs two. */
export interface SquidConfig {
  host: string;
  role: 'cache' | 'front-end';
  text: string;
}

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

/** The last label starts with a letter, or a resolver may read the name as an address. */
const HOST_NAME = /^(?=.{1,253}$)(?:[a-z\d][\w-]{0,62}\.)*[a-z][\w-]{0,62}$/i;
/** In an ACL, Squid reads these as every address. */
const WILDCARD = /^(?:all|ipv4|ipv6|[0.:]+)$/i;

/** Hosts are the only users' text in a configuration, so each must be one harmless word. */
export function parseHosts(list: ListOption, caches?: number): string[] {
  const hosts = splitList('--hosts', list).flatMap((item) => item.split('/'));
  const seen = new Set<string>();
  for (const host of hosts) {
    const isAddress = isIP(host) !== 0 && !host.includes('%');
    if (!(isAddress || HOST_NAME.test(host)) || WILDCARD.test(host)) {
      throw new UsageError(`--hosts: ${quote(host)} is not one host's name or address.`);
    }
    if (seen.has(host.toLowerCase())) throw new UsageError(`--hosts has ${quote(host)} twice.`);
    seen.add(host.toLowerCase());
  }
  if (caches === undefined || caches === hosts.length) return hosts;
  throw new UsageError(
    `--hosts has ${plural(hosts.length, 'host')} for ${plural(caches, 'cache')}. Give one each.`,
  );
}

/** Whole numbers in the ratio of the sizes, and small enough for Squid to add up. */
function weightsOf(sizes: readonly number[]): number[] {
  const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));
  const unit = Math.max(sizes.reduce(gcd), Math.max(...sizes) / LARGEST_WEIGHT);
  return sizes.map((size) => (unit === 0 ? 1 : Math.round(size / unit)));
}

function storeLines(run: RunResult, cache: number, sample: number): string[] {
  const { storage, maxObjectBytes } = run;
  const megabytes = Math.max(1, Math.round(run.sizeBytes[cache] / sample / MB));
  const rule = perCache('--evict', run.evict.split('/'), run.cacheCount)[cache];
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

function siblingLines(policy: Deployable, hosts: readonly string[], self: number): string[] {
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

function frontEndLines(hosts: readonly string[], self: number, run: RunResult): string[] {
  const weights = weightsOf(run.sizeBytes);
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

/** Host by host; the first has the `cache_peer` lines. Without hosts, addresses are examples. */
export function squidConfigs(trace: Trace, advice: Advice, given?: ListOption): SquidConfig[] {
  const { winner } = advice;
  const [run] = advice.runs;
  const hosts =
    given === undefined
      ? indices(run.cacheCount).map((cache) => `192.0.2.${cache + 1}`)
      : parseHosts(given, run.cacheCount);
  return hosts.flatMap((host, cache) => {
    const config = (role: SquidConfig['role'], lines: string[]): SquidConfig => ({
      host,
      role,
      text: `${lines.join('\n')}\n`,
    });
    const store = storeLines(run, cache, trace.input.rules.sample);
    if (winner === 'isolated') {
      return [config('cache', [`# Cache ${cache + 1} stands alone, with no peers.`, ...store])];
    }
    const title = `# Cache ${cache + 1} on ${host}. These lines go above "http_access deny all".`;
    if (winner !== 'carp') {
      return [config('cache', [title, ...siblingLines(winner, hosts, cache), ...store])];
    }
    const port = ['# In place of its usual port.', `http_port ${PARENT_PORT}`];
    return [
      config('front-end', frontEndLines(hosts, cache, run)),
      config('cache', [title, ...port, ...accessLines(hosts), ...store]),
    ];
  });
}
