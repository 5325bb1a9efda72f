// The nginx.conf files that deploy a set-up as it was replayed.
import type { Cluster } from '../deployment.js';
import {
  addressOf,
  departures,
  EXAMPLE_ORIGIN,
  type HostPlan,
  isLoopback,
  PORTS,
  shardsOf,
  type Writer,
} from '../reverse.js';
import { DEFAULTS } from '../settings.js';
import { nginxStore } from './store.js';

/** From the manual, under `proxy_cache_path`. */
const KEYS_A_MEGABYTE = 8000;
/** For what arrives between two rounds of the cache manager. */
const SPARE_ZONE_MEGABYTES = 10;

const ORIGIN = addressOf(EXAMPLE_ORIGIN.host, EXAMPLE_ORIGIN.port);

const block = (head: string, lines: string[]): string[] => [
  `${head} {`,
  ...lines.map((line) => `  ${line}`),
  '}',
];

const upstream = (name: string, lines: string[]): string[] =>
  block(`upstream ${name}`, [...lines, 'keepalive 64;']);

function file(lines: string[]): string[] {
  return [
    'worker_processes auto;',
    'events { worker_connections 4096; }',
    ...block('http', [
      'proxy_http_version 1.1;',
      'proxy_set_header Connection "";',
      'proxy_set_header Host $host;',
      'proxy_set_header X-Forwarded-For $proxy_add_x_forwarded_for;',
      ...lines,
    ]),
  ];
}

/** Without a zone, it only passes requests on. */
function server(host: string, port: number, next: string, zone?: string): string[] {
  const storing = zone === undefined ? 'proxy_buffering off' : `proxy_cache ${zone}`;
  return block('server', [
    `listen ${isLoopback(host) ? addressOf(host, port) : port};`,
    `location / { proxy_pass http://${next}; ${storing}; }`,
  ]);
}

function pathLine(zone: string, bytes: number, cluster: Cluster): string {
  const { inactiveMs = DEFAULTS.inactiveMs } = cluster;
  // A full zone would evict before `max_size` does, so it has a key for every block.
  const megabytes = Math.ceil(bytes / nginxStore.blockBytes / KEYS_A_MEGABYTE);
  return (
    `proxy_cache_path /var/cache/nginx-${zone} levels=1:2 use_temp_path=off ` +
    `keys_zone=${zone}:${megabytes + SPARE_ZONE_MEGABYTES}m ` +
    `max_size=${Math.round(bytes / 1024)}k inactive=${inactiveMs / 1000}s;`
  );
}

function upstreams({ next, innerBytes }: HostPlan, cluster: Cluster): string[] {
  const origin = ['# Put your origin here.', ...upstream('origin', [`server ${ORIGIN};`])];
  if (next === 'origin') return origin;
  if (next === 'shards') {
    return [
      ...origin,
      '# The names and weights decide the hash: keep them alike on all hosts.',
      ...upstream('shards', [
        'hash $request_uri consistent;',
        ...shardsOf(cluster).map(
          ({ host, weight }) => `server ${addressOf(host, PORTS.inner)} weight=${weight};`,
        ),
      ]),
    ];
  }
  return [
    ...(innerBytes === undefined ? [] : origin),
    '# The backup is your origin, for when the shield is down.',
    ...upstream('shield', [
      `server ${addressOf(cluster.hosts[0], PORTS.inner)};`,
      `server ${ORIGIN} backup;`,
    ]),
  ];
}

export const nginxWriter: Writer = {
  host(plan, cluster) {
    const { host, next, outerBytes, innerBytes } = plan;
    const { cacheValidMs = DEFAULTS.cacheValidMs, cacheLock = DEFAULTS.cacheLock } = cluster;
    const outer = outerBytes === undefined ? undefined : 'local';
    const inner = next === 'shield' ? 'shield' : 'shard';
    return [
      plan.title,
      ...departures('nginx', 'nginx', cluster),
      ...(cluster.maxObjectBytes === null
        ? []
        : ["# nginx has no limit on an object's size, so expect other figures from it."]),
      ...file([
        ...(outerBytes === undefined ? [] : [pathLine('local', outerBytes, cluster)]),
        ...(innerBytes === undefined ? [] : [pathLine(inner, innerBytes, cluster)]),
        'proxy_cache_key $host$request_uri;',
        'proxy_cache_revalidate on;',
        `proxy_cache_lock ${cacheLock};`,
        ...(cacheValidMs > 0 ? [`proxy_cache_valid ${cacheValidMs / 1000}s;`] : []),
        ...upstreams(plan, cluster),
        '# For the balancer.',
        ...server(host, PORTS.outer, next, outer),
        ...(innerBytes === undefined
          ? []
          : [`# The ${inner}, for all hosts.`, ...server(host, PORTS.inner, 'origin', inner)]),
      ]),
    ];
  },

  balancer: ({ hosts }) => [
    '# The balancer, which takes the clients. Run it anywhere, or use your own.',
    'pid /run/nginx-balancer.pid;',
    ...file([
      ...upstream('caches', [
        'random;',
        ...hosts.map((host) => `server ${addressOf(host, PORTS.outer)};`),
      ]),
      ...server(hosts[0], PORTS.balancer, 'caches'),
    ]),
  ],
};
