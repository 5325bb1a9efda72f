import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { createClient } from '../../../scripts/validate/client.js';
import { findProgram } from '../../../scripts/validate/installed.js';
import { PROGRAMS } from '../../../scripts/validate/programs.js';
import { fromRoot, scratch } from '../../helpers/files.js';

/** Twelve seconds of traffic, sent twice. Lifetimes and caches shrink with the run. */
const WEB = { requests: 1200, rate: 100, objects: 1200, lifetime: '4s', size: '8MB' };
/** The balancer draws its caches at random, and chance weighs more in a tenth of the requests. */
const FACTOR = 2;
/** It only catches hangs: a busy machine stretches the run. */
const LIMIT_MS = 600_000;

function validate(options) {
  const words = Object.entries(options).map(([flag, value]) => `--${flag}=${value}`);
  return new Promise((resolve) => {
    const script = fromRoot('scripts/validate/main.js');
    execFile(process.execPath, [script, ...words], { timeout: LIMIT_MS }, (error, out, errors) =>
      resolve({ status: error ? (error.code ?? error.signal) : 0, output: out + errors }),
    );
  });
}

const nginxText = (listen, server) =>
  `http {\nupstream up { server ${server}; }\nserver { ${listen} location / { proxy_pass http://up; } }\n}`;
const varnishText = (listen, host) =>
  `# varnishd -f FILE ${listen}\nbackend up { .host = "${host}"; }`;
const ORIGIN = '203.0.113.1:80';

describe.each([
  ['nginx', 'nginx', nginxText, 'listen 8080;', 'listen [::]:8080;'],
  ['varnish', 'varnishd', varnishText, '-a outer=:8080', '-a :8080'],
])('%s', (name, command, textOf, usual, everywhere) => {
  const live = test.skipIf(!process.env.CI && findProgram(command) === undefined);

  live('every advised configuration keeps its promise', { timeout: 2 * LIMIT_MS }, async () => {
    const options = { check: name, ...WEB, tolerance: FACTOR, keep: scratch };
    const { status, output } = await validate(options);
    expect(status, output).toBe(0);

    const folder = join(scratch, name);
    const shareOf = (setup) =>
      JSON.parse(readFileSync(join(folder, setup, 'truth.json'), 'utf8')).origin.requests /
      WEB.requests;
    const cooperating = readdirSync(folder).filter((each) => !/^(before|isolated)$/.test(each));
    expect(cooperating).toHaveLength(3);
    // Otherwise a configuration that shares nothing would pass.
    for (const setup of cooperating) {
      expect(100 * (shareOf('isolated') - shareOf(setup)), setup).toBeGreaterThan(2 * FACTOR);
    }
  });

  // `deploy` only writes files. These tests never call `start`.
  live.each([
    ['an example address', textOf(usual, '192.0.2.1:8081'), '192.0.2.1:8081'],
    ['a host name', textOf(usual, 'other.invalid:8081'), 'other.invalid:8081'],
    ['every interface', textOf(everywhere, ORIGIN), ':8080'],
    ['no place to listen', textOf('', ORIGIN), '*'],
  ])('a configuration with %s is refused', (_, text, place) => {
    const host = 'a.invalid';
    const configs = [{ host, role: 'cache', text }];
    const site = {
      root: scratch,
      caches: [{ name: 'c1', address: '127.0.0.1', httpPort: 1, backPort: 2, balancerPort: 3 }],
      origin: { address: '127.0.0.1', port: 4 },
    };
    const cluster = PROGRAMS[name]().advised({ policy: 'isolated', hosts: [host], configs });
    expect(() => cluster.deploy(site)).toThrow(`${place}" is not a port on loopback`);
  });
});

test('a request is sent again only if its connection was idle long enough to be closed', async () => {
  // It answers the first request of each connection, and hangs up on the second.
  const used = new WeakSet();
  const server = createServer(({ socket }, reply) =>
    used.has(socket) ? socket.destroy() : (used.add(socket), reply.end()),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { address, port } = server.address();
  const client = createClient({ address, port }, new AbortController().signal);
  const now = vi.spyOn(performance, 'now').mockReturnValue(0);
  onTestFinished(() => (now.mockRestore(), client.close(), void server.close()));
  const order = { client: 0, path: '/', expected: { 200: [0, 0] } };
  const fetch = async () => {
    await client.fetch({ name: 'c1', address, httpPort: port }, order);
    await new Promise(setImmediate);
  };

  await fetch();
  now.mockReturnValue(5000);
  await fetch();
  expect(client.counts.sentAgain).toBe(1);
  await expect(fetch()).rejects.toThrow('socket hang up');
});
