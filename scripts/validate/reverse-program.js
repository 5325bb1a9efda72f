// nginx or Varnish as a program of programs.js. What differs between them is a `kind`, with:
//   name, title
//   fault                             matches a line of its output that fails a recording
//   plain(sizeMb, place)              the text for a lone cache, which logs to `place.log`
//   moved(text, place)                a printed text with its listening ports and paths changed
//   placesIn(text)                    the addresses it connects to, and those it `listens` on
//   launch(text, place, run)          starts it, with `run(program, args)`, and returns the server
//   settle(server, place, {...})      optional: waits until a server that listens is fit for traffic
//   explain(place)                    optional: what a running server can say of failed requests
import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { plural } from '../../dist/support/text.js';
import { requireLoopback, withPeers } from './reverse-addresses.js';
import { accepts, Server } from './server.js';

/** Requests for it only show that a cache is ready, and are not counted. */
const READY_PATH = '/ready';

const linesIn = (path) =>
  existsSync(path) ? readFileSync(path, 'utf8').split('\n').slice(0, -1) : [];
const countSent = (log) => linesIn(log).filter((line) => !line.includes(`${READY_PATH} `)).length;

/** Each of `plans` has a process's `name`, its host `self`, and `textAt(place)`. */
function deploy(kind, plans, { root, caches, origin }, { logs }) {
  const servers = [];
  const nodes = plans.map(({ name, self, textAt }) => {
    const folder = join(root, name);
    const log = logs ? join(folder, 'access.log') : undefined;
    const place = { self, caches, origin, folder, log, config: join(folder, 'config') };
    const text = textAt(place);
    const { listens, connects } = kind.placesIn(text);
    // Either program takes every interface if it is told of none.
    requireLoopback(name, [...(listens.length > 0 ? listens : ['*']), ...connects]);
    mkdirSync(folder);
    writeFileSync(place.config, text);
    const run = (program, args) => {
      servers.push(new Server(`${kind.title} (${name})`, program, args));
      return servers.at(-1);
    };
    return { name, place, text, listens, run, explanation: '' };
  });

  async function start({ client, signal }) {
    for (const node of nodes) node.server = kind.launch(node.text, node.place, node.run);
    for (const { server, listens } of nodes) {
      for (const [host, port] of listens.map((place) => place.split(':'))) {
        await server.waitUntil('listen', () => accepts({ host, port }), signal);
      }
    }
    for (const { server, place, run } of nodes) {
      const logsARequest = async () => {
        await client.fetch(place.self, { client: 0, path: READY_PATH, expected: { 404: [0, 0] } });
        return linesIn(place.log).length > 0;
      };
      await kind.settle?.(server, place, { run, logsARequest, signal });
    }
  }

  async function finish({ requests, signal }) {
    if (!logs) return {};
    // A client that hung up is done before its request is logged.
    const logged = () => nodes.reduce((sum, { place }) => sum + countSent(place.log), 0);
    await nodes[0].server.waitUntil('log every request', () => logged() >= requests, signal);
    return { logged: { requests: logged() } };
  }

  let stopping;
  async function stop() {
    for (const node of nodes) {
      if (node.server?.died === false) node.explanation = (await kind.explain?.(node.place)) ?? '';
    }
    await Promise.all(servers.map((server) => server.stop()));
  }

  function save(folder) {
    const files = { logs: [], configs: [], messages: [] };
    for (const { name, place, server, explanation } of nodes) {
      const pathFor = (key, ending) => {
        files[key].push(join(folder, `${name}.${ending}`));
        return files[key].at(-1);
      };
      if (logs) copyFileSync(place.log, pathFor('logs', 'log'));
      copyFileSync(place.config, pathFor('configs', kind.ending));
      writeFileSync(pathFor('messages', 'messages.txt'), server.output + explanation);
    }
    return files;
  }

  const faults = () =>
    servers.flatMap(({ name, output, died }) => {
      const line = output.split('\n').find((each) => kind.fault.test(each));
      if (line !== undefined) return `${name} logged: ${line}`;
      return died ? `${name} died.` : [];
    });
  return { start, finish, save, faults, stop: () => (stopping ??= stop()) };
}

export function reverseProgram(kind) {
  return {
    name: kind.name,

    plain: ({ caches, sizeMb }) => ({
      about: `${kind.title}: ${plural(caches, 'lone cache')} of ${sizeMb} MB`,
      caches,
      deploy(site) {
        const textAt = (place) => kind.plain(sizeMb, place);
        const plans = site.caches.map((self) => ({ name: self.name, self, textAt }));
        return deploy(kind, plans, site, { logs: true });
      },
    }),

    advised: ({ policy, hosts, configs }) => ({
      about: `${kind.title}: the advised configuration for ${policy}`,
      caches: hosts.length,
      deploy(site) {
        const plans = configs.map(({ host, role, text }) => {
          const self = site.caches[hosts.indexOf(host)];
          const textAt = (place) => kind.moved(withPeers(text, hosts, site), place);
          return { name: role === 'cache' ? self.name : 'balancer', self, textAt };
        });
        const { address, balancerPort } = site.caches[0];
        const balancer = { name: 'the balancer', address, httpPort: balancerPort };
        return { ...deploy(kind, plans, site, { logs: false }), balancer };
      },
    }),
  };
}
