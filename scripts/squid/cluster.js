// Squids as the cluster that scripts/validate/record.js takes.
import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { squidConfig } from './config.js';
import { introduce } from './introduce.js';
import { countOutcomes } from './outcomes.js';
import { Squid } from './squid.js';

const LOGGING_LIMIT_MS = 20_000;

/** Each kind of file: its name in a Squid's folder, and how its saved name ends. */
const FILES = {
  logs: ['access.log', 'log'],
  headerLogs: ['headers.log', 'headers.log'],
  configs: ['squid.conf', 'squid.conf'],
  messages: ['cache.log', 'messages.txt'],
};

function saveFiles(squids, folder) {
  const save = ([name, ending]) =>
    squids.map((squid) => {
      const path = join(folder, `${squid.name}.${ending}`);
      copyFileSync(join(squid.folder, name), path);
      return path;
    });
  return Object.fromEntries(Object.entries(FILES).map(([kind, names]) => [kind, save(names)]));
}

const logsOf = (squids) => squids.map(({ accessLog }) => readFileSync(accessLog, 'utf8'));

async function startAll(squids, signal) {
  // Every start must settle before the clean-up, or one could spawn a Squid after it.
  const starts = await Promise.allSettled(squids.map((squid) => squid.start(signal)));
  const failed = starts.find(({ status }) => status === 'rejected');
  if (failed) throw failed.reason;
}

/**
 * `linesOf(role, place)` gives the lines for a host's `cache` or `front-end`, or undefined if the
 * host has none.
 */
export function deploy(path, linesOf, { root, caches, origin, subnets }) {
  let areSiblings = false;
  const create = (role, suffix) =>
    caches.flatMap((self) => {
      const place = { self, caches, origin, subnets, folder: join(root, `${self.name}${suffix}`) };
      const lines = linesOf(role, place);
      if (lines === undefined) return [];
      areSiblings ||= /^icp_port /m.test(lines);
      return new Squid(path, place.folder, squidConfig({ ...place, lines }));
    });
  const stores = create('cache', '');
  const fronts = create('front-end', '-front');
  const all = [...stores, ...fronts];
  const hasFronts = fronts.length > 0;
  const countSent = () =>
    countOutcomes(logsOf(hasFronts ? fronts : stores), subnets.clients).requests;
  const stop = () => Promise.all(all.map((squid) => squid.stop()));

  async function start({ client, signal }) {
    // A front end would take a cache that is not up yet for dead.
    await startAll(stores, signal);
    await startAll(fronts, signal);
    if (areSiblings) await introduce(caches, { readLogs: () => logsOf(stores), client, signal });
  }

  async function finish({ requests, signal }) {
    // A client that hung up is done before Squid has logged its request.
    const deadline = performance.now() + LOGGING_LIMIT_MS;
    while (countSent() < requests && performance.now() < deadline) {
      await sleep(100, undefined, { signal });
    }
    await stop();
    if (countSent() !== requests) {
      throw new Error(`${requests} requests were sent, but Squid logged ${countSent()}.`);
    }
    return { logged: countOutcomes(logsOf(stores), hasFronts ? subnets.caches : subnets.clients) };
  }

  return {
    start,
    finish,
    stop,
    faults: () => all.flatMap((squid) => squid.fault() ?? []),
    save: (folder) => saveFiles(all, folder),
  };
}
