// Records traffic through a cluster of real caches, and leaves nothing running however it ends.
// Nothing here knows the program or the kind of traffic. Recordings share no address and no state,
// so several can run at once, even with one traffic or one cluster.
//
// A traffic has:
//   workload                        what truth.json says of it, with the count of `requests`
//   send({fetch, startMs, signal})  sends every request, and returns how well it kept time
//   answer(request, startMs)        the origin's answer
// A cluster has:
//   about                           the set-up in words
//   caches                          how many caches take clients
//   deploy({root, caches, origin, subnets})  returns an object with:
//     start({client, signal})       makes the caches ready for traffic
//     finish({requests, signal})    ends them, and returns their own `logged` counts for truth.json
//     faults()                      a sentence for each cache that died or warned of a loop
//     save(folder)                  copies their files there, and returns the paths
//     stop()                        ends them at any stage, and never fails
//     balancer                      if there is one, the place that takes all clients
import { spawnSync } from 'node:child_process';
import { chmodSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CACHE_SUBNET, chooseAddresses, CLIENT_SUBNET } from './addresses.js';
import { createClient } from './client.js';
import { startOrigin } from './origin.js';

const SUBNETS = { clients: CLIENT_SUBNET, caches: CACHE_SUBNET };

/**
 * Writes each cache's files and truth.json to `folder`. Returns `files`, with a list of paths for
 * each kind of file in the order of the caches, and `truth`.
 */
export async function record(traffic, cluster, { folder, signal = new AbortController().signal }) {
  const truthPath = join(folder, 'truth.json');
  mkdirSync(folder, { recursive: true });
  const { originAddress, caches } = await chooseAddresses(cluster.caches);
  const root = mkdtempSync(join(tmpdir(), 'coopcache-caches-'));
  let origin;
  let client;
  let deployment;
  try {
    // Under root, a cache's own user has to reach its folder.
    chmodSync(root, 0o711);
    origin = await startOrigin(originAddress);
    client = createClient(origin, signal);
    deployment = cluster.deploy({ root, caches, origin, subnets: SUBNETS });
    await deployment.start({ client, signal });

    // HTTP's dates have only whole seconds, so the traffic's clock starts on one.
    const startMs = 1000 * Math.ceil(Date.now() / 1000);
    origin.serve((request) => traffic.answer(request, startMs));
    const { balancer } = deployment;
    const fetch = (request) =>
      client.fetch(balancer ?? caches[request.client % caches.length], request);
    const { workload } = traffic;
    let timing, counts, failure;
    try {
      timing = await traffic.send({ fetch, startMs, signal });
      counts = await deployment.finish({ requests: workload.requests, signal });
    } catch (error) {
      failure = error;
    }
    // After a failure, the caches' logs are what explains it. An older truth would not fit them.
    await deployment.stop();
    rmSync(truthPath, { force: true });
    const files = deployment.save(folder);
    const faults = deployment.faults();
    if (faults.length > 0) throw new Error(faults.join('\n'), { cause: failure });
    if (failure) throw failure;
    const truth = {
      about: cluster.about,
      workload,
      assignment: balancer
        ? 'by the balancer'
        : `client 127.0.1.k uses cache 1 + (k-1) mod ${caches.length}`,
      ...counts,
      origin: origin.counts,
      sentAgain: client.counts.sentAgain,
      timing,
    };
    writeFileSync(truthPath, `${JSON.stringify(truth, null, 2)}\n`);
    return { files, truth };
  } finally {
    client?.close();
    await deployment?.stop();
    origin?.stop();
    // A store has thousands of folders, over which Node's own removal is slow.
    spawnSync('rm', ['-rf', root]);
  }
}
