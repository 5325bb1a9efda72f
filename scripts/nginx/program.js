// nginx, as a program of scripts/validate/programs.js.
import { spawnSync } from 'node:child_process';
import { proxyNamed } from '../../dist/proxy/registry.js';
import { requireProgram } from '../validate/installed.js';
import { placeOf } from '../validate/reverse-addresses.js';
import { reverseProgram } from '../validate/reverse-program.js';

const TEMPORARY = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'];

/** Moves every path into `folder`, also those that are compiled into nginx. */
export function withPaths(text, folder) {
  const temporary = TEMPORARY.map((name) => `  ${name}_temp_path ${folder}/${name};\n`).join('');
  const log = text.includes('access_log ') ? '' : `  access_log ${folder}/access.log;\n`;
  return text
    .replace('/headers.log', '/access.log')
    .replace(/\/var\/(?:cache|log\/nginx)\//g, () => `${folder}/`)
    .replace(/^pid .*\n/m, '')
    .replace('http {\n', () => `pid ${folder}/pid;\nhttp {\n${temporary}${log}`);
}

function plain(sizeMb, { self, origin, folder }) {
  const text = `events { worker_connections 4096; }
http {
  ${proxyNamed('nginx').logformat}
  proxy_cache_path /var/cache/store keys_zone=store:10m max_size=${sizeMb}m use_temp_path=off;
  upstream origin { server ${origin.address}:${origin.port}; }
  server {
    listen ${self.address}:${self.httpPort};
    location / { proxy_pass http://origin; proxy_cache store; proxy_cache_revalidate on; }
  }
}
`;
  return withPaths(text, folder);
}

function placesIn(text) {
  const lines = text.replace(/^\s*#.*/gm, '');
  const all = (pattern) => [...lines.matchAll(pattern)].map(([, word]) => word);
  const upstreams = all(/\bupstream\s+(\S+)/g).map((name) => `http://${name}`);
  const listens = all(/\blisten\s+([^\s;]+)/g);
  return {
    // A server without a `listen` takes every interface.
    listens: all(/\b(server)\s*\{/g).length > listens.length ? [] : listens,
    connects: [
      ...all(/\bserver\s+([^\s;{]+)/g),
      ...all(/\bproxy_pass\s+([^\s;]+)/g).filter((target) => !upstreams.includes(target)),
    ],
  };
}

export function nginxProgram() {
  const path = requireProgram('nginx', 'nginx-light');
  const version = /nginx\/(\S+)/.exec(spawnSync(path, ['-v']).stderr)?.[1];
  return reverseProgram({
    name: 'nginx',
    title: `nginx ${version ?? 'of unknown version'}`,
    ending: 'nginx.conf',
    // The manager of a small cache also raises an alert when the oldest file is in use.
    fault: /\[(?:emerg|alert)\](?!.*ignore long locked)/,
    plain,
    placesIn,
    moved: (text, { self, folder }) =>
      withPaths(text, folder).replace(
        /\blisten (\d+);/g,
        (_, port) => `listen ${placeOf(self, port)};`,
      ),
    launch: (_, { folder, config }, run) =>
      run(path, ['-p', folder, '-c', config, '-e', 'stderr', '-g', 'daemon off;']),
  });
}
