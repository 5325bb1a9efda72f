import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { inspect } from 'node:util';
import Database from 'better-sqlite3';
import { test as always, expect, onTestFinished } from 'vitest';
import { freePort } from '../../../scripts/bench/redis-server.js';
import { parseAddress } from '../../../src/parallel/queue/address.js';
import { DataError, runWorker, UsageError } from '../../../src/index.js';
import { fromRoot, scratch, scratchFile } from '../../helpers/files.js';
import { LOG, redisServer, start, startWorker, test } from './cluster.js';

const PASSWORD = 'sesame/@ #1';
const TABLE = ['table4', LOG, '--size=3%/5%', '--warmup=10%', '--step=0.25', '--json', '--no-db'];
const withPassword = (url, password = PASSWORD) =>
  url.replace('//', `//:${encodeURIComponent(password)}@`);
const refusalOf = (redis, options = {}) =>
  runWorker({ redis, threads: 1, idleTime: '1ms', ...options }).catch((error) => error);

always('a URL gives its user, password, database and TLS, and its label has no secret', () => {
  expect(parseAddress('rediss://me:a%2Fb@cache.test:7000/3')).toEqual({
    label: 'rediss://cache.test:7000/3',
    options: {
      host: 'cache.test',
      port: 7000,
      db: 3,
      username: 'me',
      password: 'a/b',
      tls: { servername: 'cache.test' },
    },
  });
  expect(parseAddress('redis://[::1]').options).toMatchObject({ host: '::1', port: 6379, db: 0 });
});

always.for([
  '',
  'sesame@cache.test:1',
  'http://:sesame@cache.test',
  'redis://:ses/sesame@cache.test',
  'redis://me:1/sesame@cache.test',
  'redis://me:1#sesame@cache.test',
  'redis://:sesame%@cache.test',
  'redis://cache.test?password=sesame',
  'redis://',
])('%j is refused without being repeated', (url) => {
  expect(() => parseAddress(url)).toThrow(UsageError);
  expect(() => parseAddress(url)).toThrow(/^--redis: (?!.*sesame)/);
});

always('an unreachable Redis is an error for a worker and for a coordinator', async () => {
  const url = `redis://127.0.0.1:${await freePort()}`;
  const commands = [['worker'], TABLE].map((args) =>
    start([...args, '--redis', withPassword(url)]),
  );
  for (const { ended } of commands) {
    const { status, stderr } = await ended;
    expect(status).toBe(1);
    expect(stderr).toContain(`error: Cannot use Redis at ${url}: the connection was refused.\n`);
    expect(stderr).not.toContain('sesame');
  }
  expect(await refusalOf(url, { lockTime: '5ms' })).toBeInstanceOf(UsageError);
});

always('a server that never answers is an error too', async () => {
  const server = createServer((socket) => socket.resume()).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const error = await refusalOf(`redis://127.0.0.1:${server.address().port}`);
  expect(error.message).toContain('no answer in 5 s');
});

always('without --redis, nothing of Redis is loaded', async () => {
  const spy = scratchFile(
    'spy.cjs',
    "process.on('exit', () => console.error(Object.keys(require.cache).join('\\n')));",
  );
  const loadedBy = async (args) => (await start(args, { node: ['--require', spy] }).ended).stderr;
  const [table, help, library, queued] = await Promise.all([
    loadedBy([...TABLE, '--threads=1']),
    loadedBy(['--help']),
    start([], { node: ['--require', spy], program: fromRoot('dist/index.js') }).ended,
    loadedBy([...TABLE, '--redis', `redis://127.0.0.1:${await freePort()}`]),
  ]);
  expect(queued).toMatch(/bullmq|ioredis/);
  expect(table + help + library.stderr).not.toMatch(/bullmq|ioredis/);
});

test('a wrong password, a missing database and an eviction policy are named', async () => {
  const { url } = await redisServer(() => [
    ...['--requirepass', PASSWORD],
    ...['--maxmemory-policy', 'allkeys-lru'],
  ]);
  for (const [redis, reason] of [
    [url, 'it needs a password'],
    [withPassword(url, 'sesame2'), 'the user or password is wrong'],
    [`${withPassword(url)}/99`, 'DB index is out of range'],
    [withPassword(url), 'its maxmemory-policy is allkeys-lru'],
  ]) {
    const error = await refusalOf(redis);
    expect(error).toBeInstanceOf(DataError);
    expect(error.message).toContain(reason);
    expect(inspect(error, { depth: null })).not.toContain('sesame');
  }
});

test('a sweep works over TLS with a password, which is neither printed nor stored', async ({
  skip,
}) => {
  const [key, certificate] = ['tls.key', 'tls.crt'].map((name) => join(scratch, name));
  const made = spawnSync('openssl', [
    ...'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2'.split(' '),
    ...['-subj', '/CN=test', '-addext', 'subjectAltName=IP:127.0.0.1'],
    ...['-keyout', key, '-out', certificate],
  ]);
  skip(made.error !== undefined && !process.env.CI, 'openssl is not installed');
  const { port } = await redisServer((port) => [
    ...['--port', 0, '--tls-port', port, '--tls-auth-clients', 'no', '--requirepass', PASSWORD],
    ...['--tls-cert-file', certificate, '--tls-key-file', key],
  ]);
  const url = `rediss://127.0.0.1:${port}/2`;
  expect((await refusalOf(withPassword(url))).message).toContain('NODE_EXTRA_CA_CERTS');

  const env = { NODE_EXTRA_CA_CERTS: certificate };
  const worker = await startWorker(url, { env: { ...env, COOPCACHE_REDIS_PASSWORD: PASSWORD } });
  const experiments = [
    { label: 'runs', policy: ['icp', 'carp'] },
    { label: 'table', command: 'table4', size: '3%/5%', step: 0.25 },
  ];
  const file = scratchFile(
    'study.json',
    JSON.stringify({ logs: [LOG], warmup: '10%', experiments }),
  );
  const [queued, local] = await Promise.all([
    start(['sweep', file, '--db=queued.db', '--redis', withPassword(url)], { env }).ended,
    start(['sweep', file, '--db=local.db', '--threads=1']).ended,
  ]);
  expect(queued, queued.stderr).toMatchObject({ status: 0, stdout: local.stdout });
  const [there, here] = ['queued.db', 'local.db'].map((name) => {
    const db = new Database(join(scratch, name), { readonly: true });
    onTestFinished(() => void db.close());
    return db.prepare('SELECT policy, delay, latency FROM results ORDER BY 1, 2, 3').all();
  });
  expect(there).toEqual(here);
  expect(there.length).toBeGreaterThan(2);

  const { stderr } = await worker.kill('SIGTERM');
  expect(stderr).toMatch(/Fetched the trace[^]*Fetched the search plan/);
  const stored = readdirSync(scratch)
    .filter((name) => name.startsWith('queued.db'))
    .map((name) => readFileSync(join(scratch, name), 'latin1'));
  expect([queued.stderr, stderr, ...stored].join().includes('sesame')).toBe(false);
});
