// The VCL that deploys a set-up as it was replayed, with varnishd's arguments in a comment.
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

/** At the default of 50, a large object fails for want of room among small ones. */
const NUKE_LIMIT = 100_000;
/** varnishd refuses a smaller store. */
const LEAST_STORE_BYTES = 2 ** 20;
const PROBE_HOST = 'probe.invalid';

const block = (head: string, lines: string[]): string[] =>
  lines.length === 0 ? [] : [`${head} {`, ...lines.map((line) => `  ${line}`), '}'];

const listen = (name: string, host: string, port: number): string =>
  `-a ${name}=${isLoopback(host) ? addressOf(host, port) : `:${port}`}`;

const storeBytes = (bytes: number): number => Math.max(LEAST_STORE_BYTES, Math.round(bytes));

const PROBE = block('probe alive', [
  `.request = "HEAD / HTTP/1.1" "Host: ${PROBE_HOST}" "Connection: close";`,
  '.interval = 1s; .window = 3; .threshold = 2; .initial = 2;',
]);

const peer = (name: string, host: string, port: number): string =>
  `backend ${name} { .host = "${addressOf(host, port)}"; .probe = alive; }`;

/** The backends beyond the outer port, the lines that set them up, and the one for a request. */
function routing(
  next: HostPlan['next'],
  cluster: Cluster,
): { backends: string[]; init: string[]; choice: string } {
  if (next === 'origin') return { backends: [], init: [], choice: 'origin' };
  if (next === 'shield') {
    return {
      backends: [...PROBE, peer('shield', cluster.hosts[0], PORTS.inner)],
      init: [
        'new above = directors.fallback();',
        'above.add_backend(shield);',
        'above.add_backend(origin);',
      ],
      choice: 'above.backend()',
    };
  }
  const shards = shardsOf(cluster);
  return {
    backends: [
      ...PROBE,
      '# The names and weights decide the hash: keep them alike on all hosts.',
      ...shards.map(({ host, number }) => peer(`cache${number}`, host, PORTS.inner)),
    ],
    init: [
      'new shards = directors.shard();',
      ...shards.map(
        ({ number, weight }) => `shards.add_backend(cache${number}, weight=${weight});`,
      ),
      'shards.reconfigure();',
    ],
    choice: 'shards.backend(by=URL)',
  };
}

/** Varnish would empty the store for an object that cannot fit, and then fail the request. */
function storeLines(store: string, bytes: number, { maxObjectBytes }: Cluster): string[] {
  const largest = Math.min(storeBytes(bytes), maxObjectBytes ?? Infinity);
  return [
    `set beresp.storage = storage.${store};`,
    ...block(`if (std.integer(beresp.http.Content-Length, 0) > ${largest})`, [
      'call vcl_beresp_hitmiss;',
    ]),
  ];
}

const FROM_PARENT = [
  "# A parent's copy may arrive in its grace. Keep it, as the parent does.",
  ...block('sub vcl_beresp_stale', [
    'if (beresp.age > 0s && beresp.ttl + beresp.grace > 0s) { return; }',
  ]),
];

export const varnishWriter: Writer = {
  host(plan, cluster) {
    const { host, next, outerBytes, innerBytes } = plan;
    const { defaultTtlMs = DEFAULTS.defaultTtlMs, graceMs = DEFAULTS.graceMs } = cluster;
    const { backends, init, choice } = routing(next, cluster);
    const stores = Object.entries({ outer: outerBytes, inner: innerBytes }).flatMap(
      ([name, bytes]) => (bytes === undefined ? [] : [{ name, bytes }]),
    );
    const words = [
      listen('outer', host, PORTS.outer),
      ...(innerBytes === undefined ? [] : [listen('inner', host, PORTS.inner)]),
      ...stores.map(({ name, bytes }) => `-s ${name}=malloc,${storeBytes(bytes)}`),
      `-p default_ttl=${defaultTtlMs / 1000} -p default_grace=${graceMs / 1000}`,
      `-p nuke_limit=${NUKE_LIMIT}`,
    ];
    const hasBoth = stores.length > 1;
    return [
      plan.title,
      ...(innerBytes === undefined
        ? []
        : ['# The port "outer" is for the balancer, and "inner" is for all hosts.']),
      `# varnishd -f FILE ${words.join(' ')}`,
      ...departures('Varnish', 'varnish', cluster),
      'vcl 4.1;',
      'import std;',
      ...(init.length > 0 ? ['import directors;'] : []),
      '# Put your origin here.',
      `backend origin { .host = "${addressOf(EXAMPLE_ORIGIN.host, EXAMPLE_ORIGIN.port)}"; }`,
      ...backends,
      ...block('sub vcl_init', init),
      ...block('sub vcl_recv', [
        `if (req.http.Host == "${PROBE_HOST}") { return (synth(200)); }`,
        ...block(
          'if (local.socket == "outer")',
          next === 'origin'
            ? []
            : [
                `set req.backend_hint = ${choice};`,
                ...(outerBytes === undefined ? ['return (pass);'] : []),
              ],
        ),
      ]),
      ...(hasBoth
        ? [
            '# Each port has its own copies. Otherwise a miss would wait for itself.',
            'sub vcl_hash { hash_data(local.socket); }',
          ]
        : []),
      ...block(
        'sub vcl_backend_response',
        stores.flatMap(({ name, bytes }) =>
          block(
            `if (local.socket == "${name}" && !bereq.uncacheable)`,
            storeLines(name, bytes, cluster),
          ),
        ),
      ),
      ...(next !== 'origin' && outerBytes !== undefined ? FROM_PARENT : []),
    ];
  },

  balancer: ({ hosts }) => [
    '# The balancer, which takes the clients. Run it anywhere, or use your own.',
    `# varnishd -f FILE -n balancer ${listen('clients', hosts[0], PORTS.balancer)} -s malloc,1m`,
    'vcl 4.1;',
    'import directors;',
    ...PROBE,
    ...hosts.map((host, cache) => peer(`cache${cache + 1}`, host, PORTS.outer)),
    ...block('sub vcl_init', [
      'new caches = directors.random();',
      ...hosts.map((_, cache) => `caches.add_backend(cache${cache + 1}, 1);`),
    ]),
    ...block('sub vcl_recv', ['set req.backend_hint = caches.backend();', 'return (pass);']),
  ],
};
