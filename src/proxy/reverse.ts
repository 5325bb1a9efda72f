// What deployments of nginx and Varnish share. A balancer spreads requests over the hosts. Each
// host takes them at an outer port, and may pass its misses to an inner port: its own or another
// host's. An inner port asks only the origin, so no request can loop.
import { isIP } from 'node:net';
import { homeSizes } from '../policy/built-in/home.js';
import { shieldSizes } from '../policy/built-in/tree.js';
import { wholeWeights } from '../policy/hash/shards.js';
import type { Cluster, Deployable, Deployment, ProxyConfig } from './deployment.js';

export const PORTS = { balancer: 8000, outer: 8080, inner: 8081 };
/** An address for documentation, which the operator replaces. */
export const EXAMPLE_ORIGIN = { host: '203.0.113.1', port: 80 };

const LOCAL_SHARE = 0.1;
const SHIELD_SHARE = 0.5;

/** What one host runs. A size is missing where that port stores nothing. */
export interface HostPlan {
  host: string;
  title: string;
  outerBytes?: number;
  /** Missing if the host has no inner port. */
  innerBytes?: number;
  /** Where the outer port sends a miss. The shield is on the first host. */
  next: 'origin' | 'shards' | 'shield';
}

export interface Writer {
  host(plan: HostPlan, cluster: Cluster): string[];
  balancer(cluster: Cluster): string[];
}

type Setup = Deployable & {
  plan(sizes: readonly number[], cache: number): Omit<HostPlan, 'host' | 'title'>;
};

const setupsOf = (hash: string): Setup[] => [
  {
    policy: 'isolated',
    title: 'standing alone',
    plan: (sizes, cache) => ({ outerBytes: sizes[cache], next: 'origin' }),
  },
  {
    policy: `carp:hash=${hash}`,
    title: 'shards',
    plan: (sizes, cache) => ({ innerBytes: sizes[cache], next: 'shards' }),
  },
  {
    policy: `home:hash=${hash}:local=${LOCAL_SHARE}`,
    title: 'shards with local caches',
    plan(sizes, cache) {
      const [outerBytes, innerBytes] = homeSizes(sizes[cache], LOCAL_SHARE);
      return { outerBytes, innerBytes, next: 'shards' };
    },
  },
  {
    policy: `tree:shield=${SHIELD_SHARE}`,
    title: 'a shield',
    plan(sizes, cache) {
      const { leafBytes, shieldBytes } = shieldSizes(sizes, SHIELD_SHARE);
      const innerBytes = cache === 0 ? shieldBytes : undefined;
      return { outerBytes: leafBytes[cache], innerBytes, next: 'shield' };
    },
  },
];

/** The hosts that get a share of the URLs, with their numbers from 1. */
export function shardsOf({
  hosts,
  sizeBytes,
}: Cluster): { host: string; number: number; weight: number }[] {
  return wholeWeights(sizeBytes)
    .map((weight, cache) => ({ host: hosts[cache], number: cache + 1, weight }))
    .filter(({ weight }) => weight > 0);
}

export const addressOf = (host: string, port: number): string =>
  isIP(host) === 6 ? `[${host}]:${port}` : `${host}:${port}`;

/** Several loopback hosts share one machine, so each must keep to its own address. */
export const isLoopback = (host: string): boolean =>
  host === '::1' || (isIP(host) === 4 && host.startsWith('127.'));

const EVICTION_RULES = ['lru'];

/** Comments on what was replayed and cannot be configured. */
export function departures(title: string, storage: string, cluster: Cluster): string[] {
  const rules = cluster.evict.split('/').filter((rule) => !EVICTION_RULES.includes(rule));
  return [
    ...(rules.length > 0 ? [`${rules[0]} eviction`] : []),
    ...(cluster.storage === storage ? [] : [`${cluster.storage} storage`]),
  ].map((lacked) => `# ${title} has no ${lacked}, so expect other figures from it.`);
}

export function reverseDeployment(file: string, hash: string, writer: Writer): Deployment {
  const setups = setupsOf(hash);
  const text = (lines: string[]): string => `${lines.join('\n')}\n`;
  return {
    file,
    assign: 'spread',
    evictionRules: EVICTION_RULES,
    setups: () => ({
      setups: setups.map(({ policy, title }) => ({ policy, title })),
      warnings: [],
    }),
    configure(policy, cluster) {
      const setup = setups.find((each) => each.policy === policy);
      if (setup === undefined) throw new Error(`There is no ${file} for ${policy}.`);
      const { hosts, sizeBytes } = cluster;
      const caches = hosts.map((host, cache): ProxyConfig => {
        const title = `# Cache ${cache + 1} on ${host}: ${setup.title}.`;
        const plan = { host, title, ...setup.plan(sizeBytes, cache) };
        return { host, role: 'cache', text: text(writer.host(plan, cluster)) };
      });
      return [
        ...caches,
        { host: hosts[0], role: 'front-end', text: text(writer.balancer(cluster)) },
      ];
    },
  };
}
