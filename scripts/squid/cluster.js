// One Squid, or several ICP siblings, as the cluster that scripts/validate/record.js takes.
import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { squidConfig } from './config.js';
import { findSquid, NO_SQUID, versionOf } from './installation.js';
import { introduce } from './introduce.js';
import { countOutcomes } from './outcomes.js';
import { Squid } from './squid.js';

const LOGGING_LIMIT_MS = 20_000;

/** Each kind of file: its name in a Squid's folder, and how its saved name ends. */
const FILES = {
  logs: ['access.log', 'log'],
  headerLogs: ['headers.log', 'headers.log'],
  expiresLogs: ['expires.log', 'expires.log'],
  configs: ['squid.conf', 'squid.conf'],
  messages: ['cache.log', 'messages.txt'],
};

function saveFiles(squids, caches, folder) {
  const save = ([name, ending]) =>
    squids.map((squid, cache) => {
      const path = join(folder, `${caches[cache].name}.${ending}`);
      copyFileSync(join(squid.folder, name), path);
      return path;
    });
  return Object.fromEntries(Object.entries(FILES).map(([kind, names]) => [kind, save(names)]));
}

function deploy(program, store, { root, caches, origin, subnets }) {
  const squids = caches.map((self) => {
    const folder = join(root, self.name);
    const config = squidConfig({ self, caches, origin, subnets, folder, store });
    return new Squid(program, folder, config);
  });
  const readLogs = () => squids.map(({ accessLog }) => readFileSync(accessLog, 'utf8'));
  const count = () => countOutcomes(readLogs(), subnets.clients);
  const stop = () => Promise.all(squids.map((squid) => squid.stop()));

  async function start({ client, signal }) {
    // Every start must settle before the clean-up, or one could spawn a Squid after it.
    const starts = await Promise.allSettled(squids.map((squid) => squid.start(signal)));
    const failed = starts.find(({ status }) => status === 'rejected');
    if (failed) throw failed.reason;
    await introduce(caches, { readLogs, client, signal });
  }

  async function finish({ requests, signal }) {
    // A client that hung up is done before Squid has logged its request.
    const deadline = performance.now() + LOGGING_LIMIT_MS;
    while (count().requests < requests && performance.now() < deadline) {
      await sleep(100, undefined, { signal });
    }
    await stop();
    const squid = count();
    if (squid.requests !== requests) {
      throw new Error(`${requests} requests were sent, but Squid logged ${squid.requests}.`);
    }
    return { squidVersion: versionOf(program), squid };
  }
  return { start, finish, stop, save: (folder) => saveFiles(squids, caches, folder) };
}

/** The sizes are each cache's, in whole megabytes. With a `diskMb` of 0 there is no `cache_dir`. */
export function squidCluster({ caches, diskMb, memoryMb }) {
  const program = findSquid();
  if (program === undefined) throw new Error(`${NO_SQUID}.`);
  const who = caches === 1 ? 'One Squid with' : `${caches} ICP siblings, each with`;
  const disk = diskMb === 0 ? 'no cache_dir' : `cache_dir ${diskMb} MB`;
  return {
    about: `${who} ${disk} and cache_mem ${memoryMb} MB`,
    program: `Squid ${versionOf(program)}`,
    caches,
    deploy: (site) => deploy(program, { diskMb, memoryMb }, site),
  };
}
